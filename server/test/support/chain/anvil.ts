/** A local chain, with the contracts of Settlement.sol. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createTestClient, http, publicActions, walletActions } from "viem";
import { foundry } from "viem/chains";
import manifest from "../../../../package.json";
import { ROOT, scratchFolder } from "../scratch";

const ARCH = process.arch === "x64" ? "amd64" : process.arch;
const ANVIL = join(ROOT, `node_modules/@foundry-rs/anvil-${process.platform}-${ARCH}/bin/anvil`);

/** In a process of its own, since the compiler takes a great deal of memory and never gives it back. */
async function compile() {
  const input = {
    language: "Solidity",
    sources: { main: { content: readFileSync(join(import.meta.dir, "Settlement.sol"), "utf8") } },
    settings: { outputSelection: { main: { "*": ["abi", "evm.bytecode.object"] } } },
  };
  const script = `console.log(require("solc").compile(require("fs").readFileSync(0, "utf8")))`;

  // Compiling takes seconds, so the result is kept for as long as its inputs stay the same.
  const key = Bun.hash(JSON.stringify([input, manifest.devDependencies.solc]));
  const cached = join(ROOT, `node_modules/.cache/settlement-${key}.json`);
  const known = await Bun.file(cached)
    .json()
    .catch(() => undefined);
  if (known) return known;

  const { contracts, errors } = await Bun.spawn(["node", "-e", script], {
    cwd: ROOT,
    stdin: new Blob([JSON.stringify(input)]),
  }).stdout.json();
  if (!contracts) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));

  await Bun.write(cached, JSON.stringify(contracts.main));

  return contracts.main;
}

async function portOf(output) {
  let text = "";

  for await (const piece of output
    .pipeThrough(new TextDecoderStream())
    .values({ preventCancel: true })) {
    text += piece;

    const port = /Listening on 127\.0\.0\.1:(\d+)\s/.exec(text)?.[1];
    if (port) return port;
  }

  throw new Error(`anvil did not start: ${text}`);
}

export async function startChain() {
  const anvil = Bun.spawn([ANVIL, "--host=127.0.0.1", "--port=0"], {
    env: { HOME: scratchFolder() },
  });
  const kill = () => anvil.kill("SIGKILL");
  process.on("exit", kill);

  const [log, rest] = anvil.stdout.tee();
  void rest.pipeTo(new WritableStream());

  const [port, compiled] = await Promise.all([portOf(log), compile()]);
  const url = `http://127.0.0.1:${port}`;

  const client = createTestClient({
    chain: foundry,
    mode: "anvil",
    transport: http(url),
    pollingInterval: 20,
    cacheTime: 0,
  })
    .extend(publicActions)
    .extend(walletActions);
  const [verifier, buyer] = await client.getAddresses();

  const mined = async (sending) => client.waitForTransactionReceipt({ hash: await sending });

  async function deploy(name) {
    const { abi, evm } = compiled[name];
    const { contractAddress: address } = await mined(
      client.deployContract({ abi, bytecode: `0x${evm.bytecode.object}`, account: verifier }),
    );

    return {
      address,
      send: (account, functionName, args, value) =>
        mined(client.writeContract({ address, abi, account, functionName, args, value })),
      read: (taskId) =>
        client.readContract({ address, abi, functionName: "getTask", args: [taskId] }),
    };
  }

  return { url, id: foundry.id, client, verifier, buyer, deploy, stop: kill };
}
