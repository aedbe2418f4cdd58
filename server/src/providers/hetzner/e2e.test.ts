import { aServer } from "../../../test/support/vendors/hetzner";
import { describeProviderE2E } from "../../test-utils";

const paged = (body, next = null) => ({ ...body, meta: { pagination: { next_page: next } } });
describeProviderE2E({
  providerId: "hetzner",
  providerName: "Hetzner Cloud",
  icon: "server.rack",
  service: () => paged({ servers: [aServer()] }),
  chatTests: [
    {
      name: "lists the servers",
      prompt: "Use hetzner_list_servers to list my servers",
      expectToolMatch: "hetzner_list_servers",
      expectResultMatch: "cx23",
    },
  ],
});
