/** ZKP2P's own templates, unchanged, against made-up sites that answer for their hosts. */
import { expect, test } from "bun:test";
import { join } from "node:path";
import { useProvider } from "../../src/test-utils";
import { html } from "../../test/support/browser/browser-providers";
import { describeWithChromium } from "../../test/support/browser/chromium";
import { harOf, importHar, transactionsIn } from "../../test/support/browser/har";
import { describeWithData, TEST_DATA } from "../../test/support/needs";

const COOKIE = "login=made-up-cookie-0123456789";
const TOKEN = "made-up-token-0123456789";

const story = (paymentId, amount) => ({
  amount,
  date: "2026-12-01T10:00:00",
  paymentId,
  subType: "none",
  note: "Private words",
  title: { sender: { id: "77" }, receiver: { id: "88", username: "ropeworks" } },
});

const CHASE = "https://secure.chase.com/svc/rr/payments/secure/v1/quickpay/payment/activity";
const WELLS =
  "https://connect.secure.wellsfargo.com/zelletransfers/p2p/send/activities?_x=x1&firstTimeLoadFlag=true&direction=OUTBOUND&_=17&F=J";
const BOFA = "https://secure.bankofamerica.com/ogateway/payment-activity/api/v4/activity";

const activity = {
  confirmationCode: "WF1",
  amount: "12.00",
  token: "ada@example.com",
  dateTimeStamp: "17",
  status: "SENT",
};
const wellsBody = JSON.stringify({
  sendReceiveActivitiesViewBean: { p2pSendMoney: { views: [{ activities: [activity] }] } },
});

const alipayRow = (
  number,
) => `<tr class="J-item"><td class="time"><p>2026.12.01</p><p>10:00</p></td>
  <td class="name"><p class="name">Lin | x</p><a class="J-tradeNo" data-clipboard-text="${number}"></a></td>
  <td class="amount"><span class="amount">- 9.00</span></td><td><ul><li data-link="/send/queryTransferDetail.htm"></ul></td></tr>`;

/** Each character is one byte of GBK. The first heading is 对方信息：, and the name is 林. */
const ALIPAY_DETAIL = `<meta charset="gbk"><table><tr><th>\xb6\xd4\xb7\xbd\xd0\xc5\xcf\xa2\xa3\xba</th><td><span class="J-emoji" data-emoji="\xc1\xd6"></span>\r\n\t\tlin@example.com\r\n</td></tr>
  <tr><td class="postalfee">0.00</td><td class="amount">=9.00</td><td>Private words</td></tr>
  <tr><th class="time">Paid</th><td class="time">2026.12.01\r\n</td></tr></table>`;

/** `pages` has the reply to each request, the first being the one that the person's page made. The last row is checked. */
const CASES = {
  "venmo/transfer_venmo": {
    pages: {
      "GET https://account.venmo.com/api/stories?feedType=me&externalId=77": {
        stories: [story("v2", "- $1.00"), story("v1", "- $25.00")],
      },
    },
    row: { paymentId: "v1", recipient: "ropeworks" },
    fields: { amount: "25.00", date: "2026-12-01T10:00:00", paymentId: "v1", receiverId: "88" },
    alter: ["- $25.00", "+ $25.00"],
  },
  "alipay/transfer_alipay": {
    pages: {
      "GET https://consumeprod.alipay.com/record/standard.htm": `<table id="tradeRecordsIndex">${alipayRow(2)}${alipayRow(1)}</table>`,
      "GET https://shenghuo.alipay.com/send/queryTransferDetail.htm?tradeNo=1": ALIPAY_DETAIL,
    },
    row: { paymentId: "1", recipient: "Lin", amount: "- 9.00", date: "2026.12.01 10:00" },
    fields: {
      recipientIdName: "林",
      recipientId: "lin@example.com",
      postalFee: "0.00",
      totalAmount: "9.00",
      dateCompleted: "2026.12.01",
    },
    alter: ["=9.00", ""],
  },
  "chase/transfer_zelle": {
    headers: { "x-jpmc-csrf-token": TOKEN },
    pages: {
      [`POST ${CHASE}/list pageId=&sortBy=PROCESS_DATE&orderBy=DESC`]: {
        listItems: [6, 5].map((id) => ({
          id,
          verboseStatus: "COMPLETED",
          date: "20261201",
          amount: id + 0.5,
          recipientName: "Ada",
        })),
      },
      [`POST ${CHASE}/detail/list paymentId=5`]: {
        recipientEmail: "ada@example.com",
        memo: "Private words",
      },
    },
    row: { paymentId: "5", amount: "5.5" },
    fields: {
      id: "5",
      verboseStatus: "COMPLETED",
      date: "20261201",
      amount: "5.5",
      recipientEmail: "ada@example.com",
    },
    alter: ['"ada@example.com"', "null"],
  },
  "wellsfargo/transfer_zelle": {
    pages: {
      [`GET ${WELLS}`]: JSON.stringify(
        `/*WellFargoProprietary%${wellsBody}%WellFargoProprietary*/`,
      ),
    },
    row: { paymentId: "WF1", recipient: "ada@example.com" },
    fields: activity,
    alter: ["SENT", ""],
  },
  "wise/transfer_wise": {
    headers: { "x-access-token": TOKEN },
    pages: {
      "POST https://wise.com/gateway/v1/profiles/3/activities/list {}": [
        { resource: { id: "41" }, ownedByProfile: "3", title: "Ada" },
      ],
      "GET https://wise.com/gateway/v3/profiles/3/transfers/41": {
        id: 41,
        state: "OUTGOING_PAYMENT_SENT",
        stateHistory: [{ state: "OUTGOING_PAYMENT_SENT", date: 17 }],
        reference: "Private words",
        sourceAmount: 10,
        sourceCurrency: "EUR",
        targetAmount: 8.7,
        targetCurrency: "GBP",
        targetRecipientId: 9,
      },
    },
    row: { paymentId: "41", recipient: "Ada" },
    fields: { paymentId: "41", timestamp: "17", targetAmount: "8.7", targetCurrency: "GBP" },
    alter: ["OUTGOING_PAYMENT_SENT", "CANCELLED"],
  },
  "wise/register_wise": {
    pages: {
      "GET https://wise.com/gateway/v1/profiles/3/identifiers/profile-link": { nickname: "@ada" },
      "GET https://wise.com/gateway/v4/profiles/3/multi-currency-account": { recipientId: 12 },
    },
    row: { wiseTag: "@ada" },
    fields: { mcAccountId: "12", wiseTag: "ada" },
    alter: ["12", '"none"'],
  },
};

const bytesOf = (reply) =>
  Buffer.from(typeof reply === "string" ? reply : JSON.stringify(reply), "latin1");

describeWithData("real templates", () => {
  const site = {};

  const tested = useProvider({
    providerId: "zkp2p",
    env: { PATCHBAY_ENABLE: "zkp2p", PATCHBAY_ZKP2P_DIR: join(TEST_DATA, "samples/zkp2p") },
    service: (request) => site.answer(request),
  });

  test("all 18 load, and one fills in its link", async () => {
    const scene = await tested.scene();
    const { actionLink } = await scene.result("zkp2p_get_payment_link", {
      template: "venmo/transfer_venmo",
      recipient: "a&b",
      amount: "2.50",
      note: "Tea",
    });

    expect((await scene.result("zkp2p_list_templates")).templates).toHaveLength(18);
    expect(actionLink).toMatch(/^venmo:.*recipients=a%26b.*amount=2\.50/);
  });

  test.each(Object.entries(CASES))(
    "%s checks a payment, and fails an altered one",
    async (template, { pages, row, fields, alter, ...given }) => {
      const headers = { cookie: COOKIE, ...given.headers };
      let change = ["", ""];

      site.answer = (request) => {
        expect(request.headers).toMatchObject(headers);
        const text = bytesOf(
          pages[`${request.method} ${request.url} ${request.text}`.trim()],
        ).toString("latin1");

        return new Response(bytesOf(text.replaceAll(...change)));
      };

      const [[line, reply]] = Object.entries(pages);
      const [method, url, body] = line.split(" ");
      const scene = await tested.scene();

      const { transaction, ...columns } = transactionsIn(
        await importHar(tested, scene, template, harOf({ method, url, body, headers, reply })),
      ).at(-1);
      const claim = await scene.result("zkp2p_check_payment", { transaction });

      expect(columns).toMatchObject(row);
      expect(claim).toMatchObject({ kind: "checked_claim", fields });
      expect(JSON.stringify(claim)).not.toMatch(/Private words|made-up-|\[redacted\]/);
      expect(new Set(tested.requests.map((each) => each.url)).size).toBe(Object.keys(pages).length);

      change = alter;
      expect((await scene.call("zkp2p_check_payment", { transaction })).error.message).toContain(
        'The stage "check matches" failed',
      );
    },
  );

  describeWithChromium("in the browser", () => {
    test("bankofamerica/transfer_zelle is found by its fallback, and replayed inside the page", async () => {
      const payment = {
        confirmationNumber: "B1",
        status: "COMPLETED",
        transactionDate: "2026-12-01",
        amount: 3.5,
        targetAccount: { aliasToken: "ada@example.com" },
      };

      site.answer = ({ url, path, headers }) => {
        if (url === BOFA)
          return headers.cookie === COOKIE && headers["sec-fetch-site"]
            ? { completedTransactions: [payment] }
            : undefined;
        if (path.endsWith("BarkerCount")) return { count: 0 };

        return html('<script>fetch("/myaccounts/omni/rest/CommunicationBarkerCount")</script>', {
          headers: { "set-cookie": `${COOKIE}; Path=/` },
        });
      };

      const scene = await tested.scene();
      const [{ transaction }] = transactionsIn(
        await scene.call("zkp2p_list_transactions", { template: "bankofamerica/transfer_zelle" }),
      );

      expect((await scene.result("zkp2p_check_payment", { transaction })).fields).toMatchObject({
        amount: "3.5",
        aliasToken: "ada@example.com",
      });
    });
  });
});
