import { afterAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { z } from "patchbay";
import { startModel } from "../support/model";
import { newDataDir, runCommand, spawnPatchbay, usePatchbay } from "../support/patchbay";
import { testProvider } from "../support/providers";
import { startGarden } from "../support/sample-providers/garden";
import { ROOT, scratchFolder } from "../support/scratch";
import { startService } from "../support/service";
import { freePort, never, until } from "../support/wait";
import { startChatCommand } from "./chat-command";

const CTRL_C = "\x03";
const APPROVAL = "yes, always, or no [reason]: ";
const HOSTILE = "a\x1b]0;title\x07b\x1b[2Jc\x9b1md\re\u202ef";

const garden = startGarden();
afterAll(garden.stop);

const bankAnswers = [];

const bank = testProvider("bank", {
  tools: (tool) => [
    tool({
      name: "bank_pay",
      description: "Pays.",
      requiresApproval: true,
      input: z.object({ to: z.string() }),
      run({ to }, { progress }) {
        progress(`Paying ${to}\n`);
        if (to === HOSTILE) throw new Error(to);

        return `Paid ${to}.`;
      },
    }),
    tool({
      name: "bank_open",
      description: "Asks one question of each kind.",
      async run(_, { ask }) {
        const options = [
          { value: "cur", label: "Current" },
          { value: "sav", label: "Savings" },
        ];

        bankAnswers.push(await ask.choice("Which kind?", options));
        bankAnswers.push(await ask.text("Under what name?"));
        bankAnswers.push(await ask.code("The code that we sent?"));
        bankAnswers.push(await ask.confirm("Open it?"));

        return "Opened.";
      },
    }),
  ],
});

const patchbay = usePatchbay({ providers: [garden.provider, bank] });

/** Makes these calls for every message, then repeats their results. */
const calling = (...calls) =>
  startModel(({ results }) =>
    results.length > 0
      ? `Results: ${results.map(({ content }) => content).join(" | ")}`
      : { calls },
  );

const echoing = () => startModel(({ last }) => `Re: ${last.content}`);

async function sceneWith(model, server = patchbay) {
  const scene = await server.newScene();
  await scene.connect("openaicompatible", { base_url: model.url, name: "Local" });
  if (server === patchbay) await scene.connect("bank", { api_key: "bank-key", name: "Joint" });

  return scene;
}

const piped = (args, input, env) =>
  runCommand(
    ["chat", ...args],
    { PATCHBAY_URL: patchbay.url, ...env },
    {},
    { stdin: new Blob([input]) },
  ).ended;

const onTerminal = (args, env) =>
  startChatCommand(args, { PATCHBAY_URL: patchbay.url, ...env }, { onTerminal: true });

const chatIdIn = (output) => /--chat (\S+)/.exec(output)[1];
const statusesIn = async (scene) => (await scene.calls()).map(({ status }) => status);

describe("with piped input", () => {
  test("a refusal's reason reaches the model, yes approves once, and always ends the asking", async () => {
    using model = calling(["bank_pay", { to: "Ann" }]);
    const scene = await sceneWith(model);

    const input = "1\nno, too much\n2\nyes\n3\nalways\n4\n";
    const { code, stdout } = await piped(["--scene", scene.id], input);

    expect(code).toBe(0);
    expect(stdout.split('Approve bank_pay (Joint)?\n  {\n    "to": "Ann"\n  }\n')).toHaveLength(4);
    expect(model.requests[1].results[0].content).toContain("denied this call: too much");
    expect(await statusesIn(scene)).toEqual(["succeeded", "succeeded", "succeeded", "denied"]);
  });

  test.each([
    ["the end of the input", "Pay\n", "bank_pay still waits"],
    ["a line that is no answer", "Pay\nyes, and pay Bob\nyes\n", "is not yes, always or no"],
  ])("%s approves nothing, and the chat can be taken up again", async (_title, input, words) => {
    using model = calling(["bank_pay", { to: "Ann" }]);
    const scene = await sceneWith(model);

    const left = await piped(["--scene", scene.id], input);
    expect([left.code, left.stderr]).toEqual([1, expect.stringContaining(words)]);
    expect(await statusesIn(scene)).toEqual(["awaiting_approval"]);

    const again = await piped(["--chat", chatIdIn(left.stdout)], "y\n");
    expect(again.code).toBe(0);
    expect(again.stdout).toMatch(/> Pay\n.*Approve bank_pay.*│ Paying Ann\n.*Results: Paid Ann\./s);

    const later = await piped(["--chat", chatIdIn(left.stdout)], "");
    expect([later.code, later.stdout.includes("Approve")]).toEqual([0, false]);
  });

  test("a missing choice is offered as a list, and /model changes the model in mid-chat", async () => {
    using near = echoing();
    using far = echoing();
    const scene = await sceneWith(near);
    await scene.connect("openaicompatible", { base_url: far.url, name: "Far" });

    const { stdout: list } = await piped(["--scene", scene.id], "");
    const numberOf = (name) => new RegExp(`(\\d)\\. \\S+/scripted \\(${name}\\)`).exec(list)[1];

    const input = `${numberOf("Far")}\nOne\n/model openaicompatible/big\n${numberOf("Local")}\nTwo\n/usage\n/help\n/exit\nThree\n`;
    const { code, stdout } = await piped(["--scene", scene.id], input);
    await piped(["--chat", chatIdIn(stdout), "--account", "Far"], "Four\n");

    const asked = ({ requests }) => requests.map(({ model, last }) => [model, last.content]);

    expect(code).toBe(0);
    expect(asked(near)).toEqual([["big", "Two"]]);
    expect(asked(far)).toEqual([
      ["scripted", "One"],
      ["big", "Four"],
    ]);
    expect(stdout).toMatch(/Tokens: \d+ in .*\/exit +Leave/s);
  });

  test("no control character of a model, an argument or a tool reaches the output", async () => {
    using model = startModel(({ results }) =>
      results.length > 0 ? HOSTILE : { calls: [["bank_pay", { to: HOSTILE }]] },
    );

    const { stdout } = await piped(["--scene", (await sceneWith(model)).id], "Pay\ny\n");

    expect(stdout).toContain("\na\\u001b]0;title\\u0007b\\u001b[2Jc\\u009b1mde\\u202ef\n");
    expect(stdout).toMatch(/"to": "a.*│ Paying a.*✗ bank_pay failed/s);
    expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  test("a reader that is slow to begin still gets all of a long answer", async () => {
    const answer = "word ".repeat(30_000);
    using model = startModel(() => ({ chunks: [{ content: answer }] }));
    const { id } = await sceneWith(model);

    const main = join(ROOT, "server/src/cli/main.ts");
    const options = ["--url", patchbay.url, "--token", patchbay.token, "--scene", id];
    const shell = Bun.spawn(
      [
        "sh",
        "-c",
        'echo Hi | "$@" | (sleep 3; cat)',
        "sh",
        process.execPath,
        main,
        "chat",
        ...options,
      ],
      { cwd: scratchFolder(), env: { PATH: process.env.PATH } },
    );

    expect((await shell.stdout.text()).includes(answer)).toBe(true);
  });

  test("a run that ends in an error is a failure", async () => {
    using model = startModel(() => Response.json({ error: { message: "No" } }, { status: 401 }));

    const { code, stdout } = await piped(["--scene", (await sceneWith(model)).id], "Hi\n");

    expect([code, stdout]).toEqual([1, expect.stringContaining("401")]);
  });

  test("what keeps it from starting is said in one line", async () => {
    using stranger = startService(() => new Response("Hello"));
    const empty = await patchbay.newScene();
    const agent = await empty.agent();
    await patchbay.newScene();

    const cases = [
      [["--url", "ftp://127.0.0.1"], "is not an http or https address"],
      [["--url", stranger.url], "not a Patchbay response"],
      [["--token", "wrong"], "token"],
      [["--token", agent.client.token], "person"],
      [[], "name the scene with --scene"],
      [["--scene", "Nowhere"], 'There is no scene "Nowhere"'],
      [["--scene", empty.id], "no account with models"],
      [["--scene", empty.id, "--model", "gpt"], "does not name a model"],
      [["--scene", empty.id, "--account", "Mine"], 'There is no model account "Mine"'],
      [["--chat", "chat_0"], 'There is no chat "chat_0"'],
    ];

    for (const [args, words] of cases) {
      const { code, stderr } = await piped(args, "");

      expect([code, stderr]).toEqual([1, expect.stringMatching(`^patchbay: .*${words}.*\n$`)]);
    }

    stranger.stop();
    expect((await piped(["--url", stranger.url], "")).stderr).toContain("No server answers at");
    expect((await piped(["--model"], "")).code).toBe(2);
  });

  test("a message whose answer is lost is sent again, and counts once", async () => {
    using model = echoing();
    let posts = 0;

    using proxy = startService(async ({ method, url, path, headers, text, signal }) => {
      const { host, ...passed } = headers;
      const target = url.replace(proxy.url, patchbay.url);
      const reply = await fetch(target, {
        method,
        headers: passed,
        body: text || undefined,
        signal,
      });

      return path.endsWith("/messages") && ++posts === 1
        ? new Response("", { status: 502 })
        : reply;
    });

    const scene = await sceneWith(model);
    const { stdout } = await piped(["--url", proxy.url, "--scene", scene.id], "Hi\n");
    const { messages } = await patchbay.chatWhen(chatIdIn(stdout), "idle");

    expect([posts, ...messages.map(({ text }) => text)]).toEqual([2, "Hi", "Re: Hi"]);
    expect(stdout).toContain("\n> Hi\nRe: Hi\n\n> \n");
  });

  test("it finds the server by its data folder, and follows it across a kill with no gap or repeat", async () => {
    async function* brokenOff() {
      yield { content: "Half an " };
      await never();
    }

    const answers = ["First.", { chunks: brokenOff() }, "A whole answer."];
    using model = startModel(() => answers.shift());
    const PATCHBAY_DATA_DIR = await newDataDir();
    const env = { PATCHBAY_DATA_DIR, PORT: String(freePort()) };

    await using first = await spawnPatchbay(env);
    const scene = await sceneWith(model, first);
    using chat = startChatCommand(["--scene", scene.id], { PATCHBAY_DATA_DIR });

    chat.press("One\nTwo\n");
    chat.child.stdin.end();
    await chat.sees("Half an ");
    await first.stop("SIGKILL");
    await chat.sees("Reconnecting");
    await using _second = await spawnPatchbay(env);

    const { code, stdout } = await chat.ended;
    expect(code).toBe(0);
    expect(stdout.split("\n").slice(2, -4)).toEqual([
      "> One",
      "First.",
      "",
      "> Two",
      "Half an ",
      "Connection lost. Reconnecting…",
      "(That answer was interrupted.)",
      "A whole answer.",
    ]);
  });
});

describe("on a terminal", () => {
  test("a person signs in unseen, sees words as they come, stops the run, and is signed out on leaving", async () => {
    async function* endless() {
      yield { content: "Once upon " };
      await never();
    }

    using model = startModel(({ last }) =>
      last.content === "Tell" ? { chunks: endless() } : "Hello.",
    );
    const { login, person } = await patchbay.invite(await sceneWith(model));
    const sessions = async () =>
      (await patchbay.query(`select 1 from sessions where user_id = '${person.id}'`)).length;
    const before = await sessions();

    using chat = onTerminal([], { PATCHBAY_ADMIN_TOKEN: undefined });
    await chat.answer("Email: ", login.email);
    await chat.answer("Password: ", login.password);

    // The arrow would bring the password back if the history had it.
    await chat.sees("> ");
    chat.press("\x1b[A\x15Tell\r");
    await chat.sees("Once upon ");
    expect(await sessions()).toBe(before + 1);

    chat.press(CTRL_C);
    await chat.answer("\n> ", "Hi");
    await chat.sees("Hello.\n\n> ");
    chat.press(CTRL_C);

    expect((await chat.ended).code).toBe(0);
    expect(chat.text()).not.toContain(login.password);
    expect(await sessions()).toBe(before);
  });

  test("what was typed ahead approves nothing, a slip is asked again, and another's decision ends the prompt", async () => {
    const release = Promise.withResolvers();
    using model = startModel(async ({ last }) => {
      await release.promise;

      return last.content === "Pay" ? { calls: [["bank_pay", { to: "Ann" }]] } : "Very well.";
    });
    const scene = await sceneWith(model);

    using chat = onTerminal(["--scene", scene.id]);
    await chat.answer("> ", "Pay\ryes\ry");
    await until(() => model.requests.length === 1);
    release.resolve();

    await chat.answer(APPROVAL, "es");
    await chat.sees('"es" is not yes, always or no.');
    await chat.sees(APPROVAL);

    const [call] = await scene.calls();
    await patchbay.post(`/api/calls/${call.id}/approval`, { decision: "deny", reason: "Not now" });

    await chat.sees("✗ bank_pay denied: A person denied this call: Not now");
    await chat.sees("Very well.");
  });

  test("Ctrl-C at an approval stops the run, and a message from elsewhere is shown", async () => {
    using model = startModel(({ last }) =>
      last.content === "Pay" ? { calls: [["bank_pay", { to: "Ann" }]] } : "Noted.",
    );
    const scene = await sceneWith(model);

    using chat = onTerminal(["--scene", scene.id]);
    await chat.answer("> ", "Pay");
    await chat.sees(APPROVAL);
    chat.press(CTRL_C);
    await chat.sees("\n> ");

    const [call] = await scene.calls();
    expect(call.error.code).toBe("cancelled");

    await patchbay.say(call.caller.id, "From my phone");
    await chat.sees("> From my phone\nNoted.\n\n> ");
    chat.press("\x04");
    expect((await chat.ended).code).toBe(0);
  });

  test("a tool's questions are put one by one, a code is not echoed, and one can be declined", async () => {
    using model = calling(["bank_open", {}]);

    using chat = onTerminal(["--scene", (await sceneWith(model)).id]);
    await chat.answer("> ", "Open");
    await chat.sees("bank_open (Joint) asks: Which kind?\n  1. Current\n  2. Savings\n");
    await chat.answer("Number (or /decline): ", "2");
    await chat.answer("Answer (or /decline): ", "Holidays");
    await chat.answer("Code (or /decline): ", "482913");
    await chat.answer("yes or no (or /decline): ", "y");
    await chat.sees("Results: Opened.");

    expect(bankAnswers).toEqual(["sav", "Holidays", "482913", true]);
    expect(chat.text()).toContain("Holidays");
    expect(chat.text()).not.toContain("482913");

    await chat.answer("> ", "Another");
    await chat.answer("Number (or /decline): ", "/decline");
    await chat.sees("Results: Error");
    expect(bankAnswers).toHaveLength(4);
  });
});
