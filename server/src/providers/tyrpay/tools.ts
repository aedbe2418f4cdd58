import type { LimitFunction } from "p-limit";
import { z } from "zod";
import type { Tools } from "../../lib/typed-tool";
import type { Asset } from "../base";
import { AcceptInput, acceptTask } from "./accept";
import { readSettlement, TaskId } from "./assets";
import { DiscoverInput, discoverEndpoints } from "./discover";
import { ExecuteInput, executeTask } from "./execute";
import { checkReady } from "./ready";
import { openSeller, type Seller, type Services } from "./seller";
import { SubmitInput, submitProof } from "./submit";

export interface SellerClient {
  fields: Asset["fields"];
  /** A wallet's transactions are numbered, so two must not be signed at once. */
  inTurn: LimitFunction;
}

export function toolsFor(services: Services): Tools<SellerClient> {
  const sending = (
    { fields, inTurn }: SellerClient,
    work: (seller: Seller) => Promise<object>,
  ): Promise<object> => inTurn(async () => work(await openSeller(fields, services)));

  return (tool) => [
    tool({
      name: "tyrpay_ready",
      title: "Check readiness",
      description:
        "Check the seller's wallet, chain, contract, storage and prover. Call it before the first task.",
      readOnly: true,
      run: async (_input, { client }) => checkReady(await openSeller(client.fields, services)),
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
      run: async (input, { client }) =>
        executeTask(await openSeller(client.fields, services), input),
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
      run: ({ taskId }, { client }) => readSettlement(client.fields, taskId),
    }),
  ];
}
