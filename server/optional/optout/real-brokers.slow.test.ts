import { expect, test } from "bun:test";
import { useProvider } from "../../src/test-utils";
import { clickOn, html } from "../../test/support/browser/browser-providers";
import { describeWithChromium } from "../../test/support/browser/chromium";
import { describeWithData, TEST_DATA, testWithData } from "../../test/support/needs";
import { until } from "../../test/support/wait";
import optout from ".";

const inputs = (...ids) => ids.map((id) => `<input id="${id}" name="${id}">`).join("");
const form = (body) => `<form action="/done" target="_top">${body}</form>`;
const DONE = '<p class="confirmation thank-you-message verification">Done</p>';

const PAGES = {
  "/Ada-O'Neil/New-York":
    '<p data-testid="person-list"><a href="https://list.example/1">Ada</a></p>',
  "/name/Ada-O'Neil/NY":
    '<p data-testid="person-serp-content"><a href="https://list.example/2">Ada</a></p>',
  "/optout": form(`${inputs("url", "email")}<button class="responsive-button">Go</button>`),
  "/suppression_requests": form(
    `${inputs("suppression-requests-person-url", "suppression-requests-phone-number")}<button type="button" class="btn--large">Next</button><button type="button">Remove Me</button><select class="select" name="why"><option>-<option>I am receiving spam calls and junk mailings</select><input type="checkbox" class="checkbox" name="agreed"><button>Call now to verify</button>`,
  ),
  "/privacyrequest": '<iframe width="900" height="400" src="/jotform.com"></iframe>',
  "/jotform.com": form(
    `${inputs("first_6", "last_6", "input_7", "input_15", "input_11_addr_line1", "input_11_city", "input_11_state", "input_11_postal")}<select id="input_21" name="state"><option>-<option>New York</select><button type="submit" style="position:fixed;top:250px;left:0;width:100%;height:150px">Go</button>`,
  ),
  "/svc/optout/search/": `<form action="/removal">${inputs("fname", "ln")}<div class="MuiSelect-select">State</div><ul role="listbox"><li>NY</ul><input type="hidden" name="cf-turnstile-response" value="ok"><button aria-label="search-optout-button">Go</button></form>`,
  "/removal": form(
    `<div aria-labelledby="account_type">Account</div><ul role="listbox"><li>No</ul>${inputs("fname", "ln", "requestor_email", "age", "street", "city", "zip")}<button aria-label="continue-button">Go</button>`,
  ),
};

const EXPECTED = {
  spokeo: { url: "https://list.example/1", email: "ada@example.com" },
  whitepages: {
    "suppression-requests-person-url": "https://list.example/2",
    "suppression-requests-phone-number": "2125550100",
    agreed: "on",
  },
  mylife: {
    last_6: "O'Neil",
    input_15: "1980",
    input_11_addr_line1: "12 Quay Street",
    state: "New York",
  },
  beenverified: { fname: "Ada", ln: "O'Neil", street: "12 Quay Street", zip: "10001" },
};

testWithData("the real brokers load, with warnings", async () => {
  const notes = [];
  await optout({ read: () => `${TEST_DATA}/samples/optout`, note: (text) => notes.push(text) });

  expect(notes.join("\n")).toMatch(/whitepages.yml:\d+: requires_phone_verification/);
});

describeWithData("real brokers", () => {
  describeWithChromium("in a browser", () => {
    let sent = null;
    let made = null;

    const provider = useProvider({
      providerId: "optout",
      env: { PATCHBAY_ENABLE: "optout", PATCHBAY_OPTOUT_DIR: `${TEST_DATA}/samples/optout` },
      accountFields: {
        phone: "2125550100",
        street: "12 Quay Street",
        city: "Albany",
        zip: "10001",
        dob: "1980-02-03",
      },
      service({ url }) {
        const { pathname, searchParams } = new URL(url, "http://127.0.0.1");
        if (pathname === "/done") sent = Object.fromEntries(searchParams);

        return html(PAGES[decodeURIComponent(pathname)] ?? DONE);
      },
    });
    const open = () => (made ??= provider.scene());

    test.each(Object.keys(EXPECTED))(
      "%s runs to its end",
      async (broker) => {
        const scene = await open();
        sent = null;
        let call = await scene.call("optout_submit_request", { broker });

        while (call.question) {
          if (broker === "mylife") {
            await scene.useScreen(call, { ...(await clickOn(provider.server, "iframe")), y: 330 });
            await until(() => sent);
          }

          call = await scene.answer(call, call.question.options?.[0].value ?? true);
        }

        expect(call.error ?? call.status).toBe("succeeded");
        expect(sent).toMatchObject(EXPECTED[broker]);
      },
      60_000,
    );
  });
});
