import { describeWith } from "../needs";
import { scratchFolder } from "../scratch";
import { freePort, until } from "../wait";

export const describeWithRedis = (title, body) =>
  describeWith("Redis", Bun.which("redis-server"), title, body);

export async function startRedis(port = freePort()) {
  const server = Bun.spawn(
    ["redis-server", "--port", String(port), "--bind", "127.0.0.1", "--save", ""],
    { cwd: scratchFolder(), stdout: "ignore" },
  );

  const probe = { hostname: "127.0.0.1", port, socket: { data() {} } };
  (await until(() => Bun.connect(probe).catch(() => false))).end();

  const stop = () => {
    server.kill("SIGKILL");

    return server.exited;
  };

  return { url: `redis://127.0.0.1:${port}`, port, stop, [Symbol.asyncDispose]: stop };
}
