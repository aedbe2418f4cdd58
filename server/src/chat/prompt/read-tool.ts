import { READ_TOOL_NAME } from "../../calls/results/cap";
import { loadChatOutput, markedPage, READ_ON } from "../../calls/results/output";
import { defineOwnTool, type OwnTool } from "../../tools/own-tool";
import type { ChatContext } from "../context";
import type { RunState } from "../run/lease";

export const READ_TOOL: OwnTool<ChatContext, RunState> = defineOwnTool({
  name: READ_TOOL_NAME,
  ...READ_ON,

  async run(app, { chat }, { callId, path, offset = 0 }) {
    const whole = await loadChatOutput(app, chat.id, callId, path);

    return markedPage(whole, offset, app.config.limits.resultChars);
  },
});
