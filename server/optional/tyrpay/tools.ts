import type { Tools } from "patchbay";
import { z } from "zod";
import { AcceptInput, acceptTask } from "./accept";
import { TaskId } from "./assets";
import { DiscoverInput, discoverEndpoints } from "./discover";
import { ExecuteInput, executeTask } from "./execute";
import { checkReady } from "./ready";
import type { Seller, SellerClient, Services } from "./seller";
import { readSettlement } from "./settlement";
import { SubmitInput, submitProof } from "./submit";

export function toolsFor(services: Services): Tools<SellerClient> {
  const sending = (
    { open, inTurn }: SellerClient,
    work: (seller: Seller) => Promise<object>,
  ): Promise<object> => inTurn(async () => work(await open()));

  return (tool) => [
    tool({
      name: "tyrpay_ready",
      title: "Check readiness",
      description:
        "Check the seller's wallet, chain, contract, storage and prover. Call it before the first task.",
      readOnly: true,
      run: async (_input, { client }) => checkReady(await client.open()),
    }),

    tool({
      name: "tyrpay_discover_model_endpoint",
      description:
        "Find 0G TeeTLS and TeeML endpoints that serve a model, with the target to commit to.",
      readOnly: true,
      input: DiscoverInput,
      run: (input) => discoverEndpoints(services.zeroG, input),
    }),

    tool({
      name: "tyrpay_accept_task",
      description:
        "Accept a buyer's task: store a commitment to an API, its models, a least usage and a deadline, and send its hash to the chain. It costs gas. A repeat sends nothing new.",
      requiresApproval: true,
      input: AcceptInput,
      run: (input, { client }) => sending(client, (seller) => acceptTask(seller, input)),
    }),

    tool({
      name: "tyrpay_execute_task",
      description:
        "Make one call of a funded task through the zkTLS prover, and get its receipt. The request and the reply are published, and the API charges the seller. A callIndex is called once.",
      requiresApproval: true,
      timeoutMs: 600_000,
      input: ExecuteInput,
      run: async (input, { client }) => executeTask(await client.open(), input),
    }),

    tool({
      name: "tyrpay_submit_proof",
      description:
        "Store a task's receipts as one bundle, and send its hash to the chain for the verifier. It costs gas, and a task takes one bundle. A repeat sends nothing new.",
      requiresApproval: true,
      input: SubmitInput,
      run: (input, { client }) => sending(client, (seller) => submitProof(seller, input)),
    }),

    tool({
      name: "tyrpay_check_settlement",
      description:
        "Read a task from the contract: its terms, how far it has come, and whether the seller was paid.",
      readOnly: true,
      input: z.object({ taskId: TaskId }),
      run: async ({ taskId }, { client }) => readSettlement(await client.open(), taskId),
    }),
  ];
}
