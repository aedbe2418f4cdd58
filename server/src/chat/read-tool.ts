import { READ_TOOL_NAME } from "../tools/call/cap";
import { loadChatOutput, markedPage, READ_ON } from "../tools/call-output";
import { defineOwnTool, type OwnTool } from "../tools/own-tool";
import type { RunState } from "./run-hold";

export const READ_TOOL: OwnTool<RunState> = defineOwnTool({
  name: READ_TOOL_NAME,
  ...READ_ON,

  async run(app, { chat }, { callId, path, offset = 0 }) {
    const whole = await loadChatOutput(app, chat.id, callId, path);

    return markedPage(whole, offset, app.config.limits.resultChars);
  },
});
