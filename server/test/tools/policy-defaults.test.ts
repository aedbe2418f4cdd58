import { expect, test } from "bun:test";
import { decide } from "../../src/tools/policy/decide";
import { defaultFor } from "../../web/tools/rules";

const DECISIONS = [undefined, "allow", "ask", "deny", "ask_writes"];

test("the default that is shown for a tool is what the server would decide", () => {
  for (const ofScene of DECISIONS) {
    for (const ofProvider of DECISIONS) {
      const rules = [{ decision: ofScene }, { provider: "p", decision: ofProvider }].filter(
        ({ decision }) => decision,
      );

      for (const marks of [{}, { readOnly: true }, { requiresApproval: true }]) {
        const tool = { name: "p_do", ...marks };

        expect(defaultFor(rules, "p", tool)).toBe(decide(rules, "p", tool));
      }
    }
  }
});
