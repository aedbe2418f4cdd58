import { afterAll, beforeAll, beforeEach, expect, test } from "bun:test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import net from "node:net";
import { join } from "node:path";
import { connectMcp } from "../../../test/support/mcp/client";
import { scratchFolder } from "../../../test/support/scratch";
import { describeWithSshd, makeKey, startSshd } from "../../../test/support/servers/sshd";
import { anAction, aServer, created, described } from "../../../test/support/vendors/hetzner";
import { useVendor } from "../../../test/support/vendors/vendor";
import { until } from "../../../test/support/wait";
import { DUMMY_KEY } from "../../test-utils";

const RUN = "hetzner_run_command";
const PASSPHRASE = "four words with gaps";

describeWithSshd("Hetzner's commands, on a real sshd", () => {
  const vendor = useVendor({ providerId: "hetzner", described });
  let [keys, sshd, impostor, scene, folder] = [];

  beforeAll(async () => {
    const rsa = (form) =>
      makeKey({ type: "rsa", passphrase: PASSPHRASE, options: ["-b", "2048", "-m", form] });

    keys = {
      plain: makeKey(),
      OpenSSH: makeKey({ passphrase: PASSPHRASE }),
      PEM: rsa("PEM"),
      PKCS8: makeKey({ type: "ecdsa", passphrase: PASSPHRASE, options: ["-m", "PKCS8"] }),
    };
    [sshd, impostor] = await Promise.all([startSshd(Object.values(keys)), startSshd([keys.plain])]);
  });

  afterAll(() => Promise.all([sshd?.stop(), impostor?.stop()]));

  beforeEach(async () => {
    scene = await vendor.scene({ ssh_private_key: keys.plain.privateKey });
    folder = scratchFolder();
    vendor.answer({
      "GET /v1/servers/{id}": ({ params }) => ({ server: aServer({ id: Number(params.id) }) }),
    });
  });

  const inputFor = (command, more) => ({
    server: "7",
    user: sshd.user,
    port: sshd.port,
    command: `cd ${folder}; ${command}`,
    ...more,
  });
  const call = (command, more) => scene.call(RUN, inputFor(command, more));
  const result = (command, more) => scene.result(RUN, inputFor(command, more));

  const exists = (name) => existsSync(join(folder, name));
  const release = (name) => writeFileSync(join(folder, name), "");
  const waitFor = (name) => `for i in $(seq 900); do [ -e ${name} ] && break; sleep 0.05; done`;

  /** A command whose child notes when it begins, and when it is told to end. */
  const LINGERS = `sh -c 'trap "touch stopped; exit" TERM; echo working; touch begun; ${waitFor("never")}' 2>/dev/null; true`;

  /** Runs a command as an agent, which is sent its progress. */
  async function watch(command) {
    const own = vendor.client().scene(scene.id);
    await own.setPolicy({ provider: "hetzner", tool: RUN, decision: "allow" });

    const client = await connectMcp("modern", await own.agent());
    const watched = { progress: "", [Symbol.asyncDispose]: () => client.close() };
    const onprogress = ({ message }) => {
      watched.progress += message;
    };

    watched.result = client
      .call(RUN, inputFor(command), { onprogress })
      .then(({ content }) => JSON.parse(content[0].text));

    return watched;
  }

  /** Passes connections on to sshd, so that a test can see them close, and cut them. */
  async function startRelay() {
    const open = new Set();
    const relay = net.createServer((near) => {
      const far = net.connect(sshd.port, "127.0.0.1");
      open.add(near);
      near.pipe(far).pipe(near);
      far.on("error", () => near.destroy());
      near.on("error", () => far.destroy());
      near.on("close", () => {
        open.delete(near);
        far.destroy();
      });
    });
    await new Promise((resolve) => relay.listen(0, "127.0.0.1", resolve));

    return { port: relay.address().port, open, [Symbol.dispose]: () => relay.close() };
  }

  test("a command reads its input, gives both streams and its exit code, and hangs up", async () => {
    using relay = await startRelay();

    expect(
      await result("cat; printf oops >&2; exit 3", { stdin: "Grüße\n", port: relay.port }),
    ).toEqual({ exitCode: 3, stdout: "Grüße\n", stderr: "oops" });
    await until(() => relay.open.size === 0);
  });

  test("a command that a signal ends says which", async () => {
    expect(await result("cat; kill -s KILL $$")).toEqual({
      exitCode: null,
      signal: "SIGKILL",
      stdout: "",
      stderr: "",
    });
  });

  test.each(["OpenSSH", "PEM", "PKCS8"])(
    "a key in %s form opens with its passphrase alone",
    async (form) => {
      const ssh_private_key = keys[form].privateKey;

      scene = await vendor.scene({ ssh_private_key, ssh_passphrase: PASSPHRASE });
      expect((await result("echo in")).stdout).toBe("in\n");

      scene = await vendor.scene({ ssh_private_key, ssh_passphrase: "something else" });
      expect((await call("echo in")).error).toMatchObject({
        code: "not_configured",
        message: expect.stringContaining("cannot be read"),
      });
    },
  );

  test("a key that the server does not know is a plain failure", async () => {
    scene = await vendor.scene({ ssh_private_key: makeKey().privateKey });

    expect(await call("true")).toMatchObject({
      status: "failed",
      error: { code: "service_refused", field: "user" },
    });
  });

  test("the user and the port are the pinned server's, unless the call gives others", async () => {
    const [{ accountId }] = await scene.assets();
    const { id } = await scene.pin({ type: "server", id: "7", name: "web", accountId });
    const edit = (ssh_user) =>
      vendor
        .client()
        .scene(scene.id)
        .crud("hetzner", {
          action: "edit",
          type: "server",
          assetId: id,
          fields: { ssh_user, ssh_port: sshd.port },
        });
    const input = { server: "web", command: "id -un" };

    await edit("no-such-user");
    expect((await scene.call(RUN, input)).error.message).toContain('as "no-such-user"');
    expect((await scene.result(RUN, { ...input, user: sshd.user })).stdout).toBe(`${sshd.user}\n`);

    await edit(sshd.user);
    expect((await scene.result(RUN, input)).exitCode).toBe(0);
  });

  test("a server that is off, or whose address the guard refuses, is not connected to", async () => {
    const connections = () => sshd.log().split("Connection from").length;
    const before = connections();
    const allowed = vendor.server.app.config.allowedHosts;
    const usual = allowed.splice(0);

    try {
      expect((await call("true")).error.code).toBe("address_refused");
    } finally {
      allowed.push(...usual);
    }

    vendor.answer({ "GET /v1/servers/{id}": { server: aServer({ status: "off" }) } });
    expect((await call("true")).error.suggestion).toContain("hetzner_power_on_server");
    expect(connections()).toBe(before);
  });

  test("a changed host key is refused before any sign-in, until that very key is accepted", async () => {
    await using other = await startSshd([keys.plain]);
    const { port, fingerprint } = other;
    await result("true");

    const { status, error } = await call("touch ran", { port });
    await until(() => /Connection (closed|reset)/.test(other.log()));

    expect(status).toBe("failed");
    expect(error.message).toContain(`from ${sshd.fingerprint} to ${fingerprint}`);
    expect(other.log()).not.toContain("userauth-request");
    expect(exists("ran")).toBe(false);

    expect(await scene.result("hetzner_accept_host_key", { server: "7", fingerprint })).toEqual({
      trusted: fingerprint,
      replaced: sshd.fingerprint,
    });
    expect((await call("true", { port: impostor.port })).error.code).toBe("conflict");
    expect((await result("true", { port })).exitCode).toBe(0);
    expect(other.log()).toContain("userauth-request");
  });

  test("each server has a host key of its own", async () => {
    await result("true");

    expect((await result("true", { server: "8", port: impostor.port })).exitCode).toBe(0);
  });

  test.each([
    ["hetzner_rebuild_server", { image: "debian-13" }],
    ["hetzner_delete_server", {}],
  ])("%s forgets the host key, unless its action fails", async (name, input) => {
    await result("true");

    for (const [status, code] of [
      ["error", "conflict"],
      ["success", undefined],
    ]) {
      const action = anAction("change", status);
      vendor.answer({
        "POST /v1/servers/7/actions/rebuild": created({ action }),
        "DELETE /v1/servers/7": { action },
      });
      await scene.call(name, { server: "7", ...input });

      expect((await call("true", { port: impostor.port })).error?.code).toBe(code);
    }
  });

  test("output comes while the command runs, and a character in two chunks stays whole", async () => {
    await using watched = await watch(
      `printf 'first \\360\\237'; ${waitFor("go")}; printf '\\216\\211 last'`,
    );

    await until(() => watched.progress === "first ");
    release("go");

    expect((await watched.result).stdout).toBe("first 🎉 last");
    expect(watched.progress).toBe("first 🎉 last");
  });

  test("secrets that come in two chunks, with other output between, are redacted", async () => {
    const { path } = keys.plain;
    const [start, end] = [DUMMY_KEY.slice(0, 9), DUMMY_KEY.slice(9)];

    await using watched = await watch(
      `printf 'one ${start}'; echo between >&2; ${waitFor("a")}; echo '${end} two'; head -n 3 ${path}; ${waitFor("b")}; tail -n +4 ${path}; printf " end"`,
    );

    await until(() => watched.progress.includes("between"));
    release("a");
    await until(() => watched.progress.includes("two"));
    release("b");

    expect((await watched.result).stdout).toBe("one [redacted] two\n[redacted] end");
    expect(watched.progress.replace("between\n", "")).toBe("one [redacted] two\n[redacted] end");
  });

  test("a command past its time is stopped with its children, and its output so far is given", async () => {
    const { status, error } = await call(LINGERS, { timeoutSeconds: 1 });

    expect(status).toBe("interrupted");
    expect(error).toMatchObject({
      code: "outcome_unknown",
      message: expect.stringMatching(/after 1 s.*working/s),
    });
    await until(() => exists("stopped"));
  });

  test("cancelling stops the command, and closes the connection", async () => {
    using relay = await startRelay();
    const calling = call(LINGERS, { port: relay.port });

    await until(() => exists("begun"));
    const [{ id }] = await scene.calls();
    await vendor.server.request("POST", `/api/calls/${id}/cancel`, {});

    expect((await calling).error.code).toBe("outcome_unknown");
    await until(() => exists("stopped") && relay.open.size === 0);
  });

  test("a connection lost after the command was sent is an unknown outcome", async () => {
    using relay = await startRelay();
    const calling = call(`echo once >> begun; ${waitFor("go")}; touch ended`, { port: relay.port });

    await until(() => exists("begun"));
    for (const socket of relay.open) socket.destroy();

    expect(await calling).toMatchObject({
      status: "interrupted",
      error: {
        code: "outcome_unknown",
        retryable: false,
        message: expect.stringContaining("was lost"),
      },
    });

    release("go");
    await until(() => exists("ended"));
    expect(readFileSync(join(folder, "begun"), "utf8")).toBe("once\n");
  });

  test("a connection lost before that is a plain failure, which may be retried", async () => {
    using rude = Bun.listen({
      hostname: "127.0.0.1",
      port: 0,
      socket: { open: (socket) => void socket.end(), data() {} },
    });

    expect(await call("true", { port: rude.port })).toMatchObject({
      status: "failed",
      error: { code: "service_unreachable", retryable: true },
    });
  });

  test("a flood of output keeps its beginning and its end", async () => {
    const { limits } = vendor.server.app.config;
    const usual = { ...limits };
    limits.resultChars = 1_000_000;

    try {
      const { exitCode, stdout } = await result("seq 500000");
      const [head, leftOut, tail] = stdout.split(
        /\n\[([\d,]+) characters were left out\. To see all, send the output to a file\.\]\n/,
      );
      const whole = `${Array.from({ length: 500_000 }, (_, index) => index + 1).join("\n")}\n`;

      expect(exitCode).toBe(0);
      expect(stdout.length).toBeWithin(399_000, 400_100);
      expect([whole.startsWith(head), head.endsWith("\n"), whole.endsWith(`\n${tail}`)]).toEqual([
        true,
        true,
        true,
      ]);
      expect(head.length + Number(leftOut.replaceAll(",", "")) + tail.length).toBe(whole.length);
    } finally {
      Object.assign(limits, usual);
    }
  });
});
