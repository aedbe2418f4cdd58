import { runCommand } from "../support/patchbay";
import { until } from "../support/wait";

/** `patchbay chat` on a pipe that stays open, or on a pseudo-terminal. */
export function startChatCommand(args, env, { onTerminal = false } = {}) {
  const decoder = new TextDecoder();
  let shown = "";
  let read = 0;

  const terminal = {
    cols: 100,
    data(_terminal, bytes) {
      shown += decoder.decode(bytes, { stream: true });
    },
  };

  const run = runCommand(
    ["chat", ...args],
    { TERM: "xterm", ...env },
    {},
    onTerminal ? { terminal } : { stdin: "pipe" },
  );

  const chat = {
    child: run.child,
    ended: run.ended,
    raw: () => (onTerminal ? shown : run.stdout),
    text: () => Bun.stripANSI(chat.raw()).replaceAll("\r", ""),

    press(keys) {
      if (onTerminal) return void run.child.terminal.write(keys);

      run.child.stdin.write(keys);
      run.child.stdin.flush();
    },

    /** Waits for these words to appear after the ones that were last waited for. */
    async sees(words) {
      await until(() => chat.text().includes(words, read), words).catch((error) => {
        throw new Error(`${error.message}\n${chat.text()}\n${run.stderr}`);
      });

      read = chat.text().indexOf(words, read) + words.length;
    },

    async answer(prompt, line) {
      await chat.sees(prompt);
      chat.press(line + (onTerminal ? "\r" : "\n"));
    },

    [Symbol.dispose]() {
      run.child.kill("SIGKILL");
      run.child.terminal?.close();
    },
  };

  return chat;
}
