import { describeProviderE2E } from "patchbay/test";
import { data, exit, frame, streamOf } from "../../../test/support/vendors/e2b";

describeProviderE2E({
  providerId: "e2b",
  providerName: "E2B",
  icon: "terminal",
  service({ method, path }) {
    if (method === "DELETE") return new Response(null, { status: 204 });
    if (path === "/sandboxes") return Response.json({ sandboxID: "one" }, { status: 201 });

    return streamOf([data("stdout", "42\n"), exit(0)].map((event) => frame({ event })));
  },
  chatTests: [
    {
      name: "runs code",
      prompt: "Use e2b_run_code to print 6 times 7.",
      expectToolMatch: "e2b_run_code",
      expectResultMatch: "42",
    },
  ],
});
