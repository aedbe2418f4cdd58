/** OpenSSH's own server on loopback, with scratch keys. It lets in the user who runs the tests. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { describeWith } from "../needs";
import { scratchFolder } from "../scratch";
import { freePort, until } from "../wait";

const SSHD = Bun.which("sshd") ?? "/usr/sbin/sshd";

export const describeWithSshd = (title, body) =>
  describeWith("sshd", existsSync(SSHD), title, body);

function keygen(...args) {
  const { success, stdout, stderr } = Bun.spawnSync(["ssh-keygen", ...args]);
  if (!success) throw new Error(`ssh-keygen failed: ${stderr}`);

  return stdout.toString();
}

/** `options` are further arguments of ssh-keygen. */
export function makeKey({ type = "ed25519", passphrase = "", options = [] } = {}) {
  const path = join(scratchFolder(), "key");
  keygen("-q", "-t", type, "-a", "1", "-N", passphrase, "-f", path, ...options);

  return {
    path,
    privateKey: readFileSync(path, "utf8"),
    publicKey: readFileSync(`${path}.pub`, "utf8"),
    fingerprint: keygen("-lf", `${path}.pub`).split(" ")[1],
  };
}

export async function startSshd(authorizedKeys) {
  const port = freePort();
  const hostKey = makeKey();
  const folder = scratchFolder({
    authorized_keys: authorizedKeys.map(({ publicKey }) => publicKey).join(""),
    log: "",
  });
  const [config, logFile] = [join(folder, "config"), join(folder, "log")];

  writeFileSync(
    config,
    `ListenAddress 127.0.0.1:${port}
    HostKey ${hostKey.path}
    AuthorizedKeysFile ${folder}/authorized_keys
    AuthenticationMethods publickey
    SetEnv HOME=${folder}
    PermitUserRC no
    DisableForwarding yes
    StrictModes no
    UsePAM no
    PidFile none
    LogLevel DEBUG1\n`,
  );

  // Run by root, it wants the empty folder that its system service would have made.
  if (process.getuid() === 0) mkdirSync("/run/sshd", { recursive: true, mode: 0o755 });

  const server = Bun.spawn([SSHD, "-D", "-f", config, "-E", logFile]);
  const log = () => readFileSync(logFile, "utf8");

  await until(() => {
    if (server.exitCode !== null) throw new Error(`sshd did not start: ${log()}`);

    return log().includes("Server listening");
  }, "sshd to start");

  const stop = () => {
    server.kill();

    return server.exited;
  };

  const { fingerprint } = hostKey;

  return { port, user: userInfo().username, fingerprint, log, stop, [Symbol.asyncDispose]: stop };
}
