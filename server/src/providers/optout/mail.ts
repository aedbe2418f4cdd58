import { createTransport } from "nodemailer";
import { messageOf, PatchbayError } from "../../lib/errors";
import { guardedAddress } from "../../lib/guarded-address";
import { currentScope } from "../../lib/provider-scope";
import type { Broker } from "./broker";
import { incomplete, type Profile } from "./profile";

export const requestText = ({ name, legal_basis }: Broker): string =>
  `To ${name}: please delete my personal information and stop selling or sharing it, under ${legal_basis.join(", ") || "the law that applies"}. Please confirm this in writing.`;

export async function sendMail(
  broker: Broker,
  profile: Profile,
  details: string[],
  maySend: () => Promise<void>,
): Promise<void> {
  const {
    smtp_host: servername,
    smtp_port: port,
    smtp_user: user,
    smtp_password: pass,
    email,
  } = profile;
  if (!servername || !email)
    throw incomplete("This broker takes email, which needs an email address and an SMTP host.");

  const transport = createTransport({
    host: await guardedAddress(servername, port),
    port,
    secure: port === 465,
    // A password never crosses in the clear.
    requireTLS: Boolean(user),
    tls: { servername },
    auth: user ? { user, pass } : undefined,
  });

  try {
    await transport.verify();
    await maySend();
    currentScope()?.onWrite?.("in_doubt");
    await transport.sendMail({
      from: email,
      to: broker.opt_out_email ?? undefined,
      subject: "Request to delete my personal information",
      text: [requestText(broker), "", ...details].join("\n"),
    });
  } catch (thrown) {
    throw new PatchbayError("provider_error", `The mail failed: ${messageOf(thrown)}`, {
      suggestion: "Check the profile's SMTP settings.",
    });
  } finally {
    transport.close();
  }
}
