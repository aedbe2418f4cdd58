/** A made-up payment app, for the template in definitions/. */
const PORT = 4765;

export const SESSION = "made-up-session-of-tillpay";

const PAYMENTS = [
  { id: "p2", to: "harbour-cafe", amount: "8.50", date: "2026-12-19", status: "pending" },
  { id: "p1", to: "ropeworks", amount: "25.00", date: "2026-12-18", status: "completed" },
];

const SIGN_IN = `<h1>Tillpay</h1><form method="post" action="/sign-in"><button>Sign in</button></form>`;

const ACTIVITY = `<h1>Activity</h1><pre></pre><script>
  fetch("/api/payments").then((reply) => reply.text()).then((text) => (document.querySelector("pre").textContent = text));
</script>`;

export function answer({ pathname }: URL, cookie: string): Response {
  const isSignedIn = cookie.includes(`till=${SESSION}`);

  if (pathname === "/sign-in") {
    const headers = { location: "/activity", "set-cookie": `till=${SESSION}; HttpOnly; Path=/` };

    return new Response(null, { status: 303, headers });
  }

  if (!pathname.startsWith("/api/")) {
    return new Response(`<!doctype html><title>Tillpay</title>${isSignedIn ? ACTIVITY : SIGN_IN}`, {
      headers: { "content-type": "text/html; charset=utf-8" },
    });
  }

  if (!isSignedIn) return new Response("Sign in first", { status: 401 });
  if (pathname === "/api/payments") return Response.json({ payments: PAYMENTS });

  const payment = PAYMENTS.find(({ id }) => pathname === `/api/payments/${id}`);

  return payment
    ? Response.json({ ...payment, balance: "912.40" })
    : new Response("Not found", { status: 404 });
}

if (import.meta.main) {
  const { url } = Bun.serve({
    hostname: "127.0.0.1",
    port: PORT,
    fetch: (request) => answer(new URL(request.url), request.headers.get("cookie") ?? ""),
  });

  console.log(`Tillpay is at ${url}`);
}
