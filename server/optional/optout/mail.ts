/** A request by email, through the person's own SMTP account. */
import { createTransport } from "nodemailer";
import { currentCall, guardedAddress, messageOf, PatchbayError } from "patchbay";
import { z } from "zod";
import type { Broker } from "./broker";
import { incomplete, type Profile } from "./profile";

const IMPLICIT_TLS_PORT = 465;

const SmtpFailure = z
  .object({ code: z.string().optional(), responseCode: z.number().optional() })
  .catch({});

export function requestText({
  name,
  legal_basis: laws,
  statutory_response_days: days,
}: Broker): string {
  const basis =
    laws.length > 0 ? `the ${new Intl.ListFormat("en").format(laws)}` : "the law that applies";

  return `To ${name}: under ${basis}, I ask you to delete my personal information, and to stop selling or sharing it. Please confirm in writing within ${days} days.`;
}

export async function sendMail(
  broker: Broker,
  profile: Profile,
  details: string[],
  maySend: () => Promise<void>,
): Promise<void> {
  const { smtp_host: host, smtp_port: port, smtp_user: user, smtp_password: pass, email } = profile;
  if (!host || !email)
    throw incomplete(`${broker.name} takes email, which needs an email address and an SMTP host.`);

  const call = currentCall();

  const transport = createTransport({
    host: await guardedAddress(host, port),
    port,
    secure: port === IMPLICIT_TLS_PORT,
    // Never send a password unencrypted.
    requireTLS: Boolean(user),
    tls: { servername: host },
    auth: user ? { user, pass } : undefined,
  });

  let isSending = false;

  try {
    // Detects a wrong setting before anything is recorded.
    await transport.verify();
    call.signal.throwIfAborted();
    await maySend();

    isSending = true;
    await transport.sendMail({
      from: email,
      to: broker.opt_out_email ?? undefined,
      subject: "Request to delete my personal information",
      text: [requestText(broker), "", ...details].join("\n"),
    });
    call.reportWrite("accepted");
  } catch (thrown) {
    if (thrown instanceof PatchbayError) throw thrown;

    const { code, responseCode } = SmtpFailure.parse(thrown);
    if (isSending && !responseCode) call.reportWrite("in_doubt");

    throw new PatchbayError(
      code === "EAUTH"
        ? "credential_rejected"
        : responseCode
          ? "service_refused"
          : "service_unreachable",
      `The mail through ${host} failed: ${messageOf(thrown)}`,
      { suggestion: "The person can check the profile's SMTP settings." },
    );
  } finally {
    transport.close();
  }
}
