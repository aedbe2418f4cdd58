import { afterAll, afterEach } from "bun:test";
import net from "node:net";
import { removeScratch } from "./scratch";

// Provider code turns a refused request into a failed call, so throwing alone would not be seen.
const escapes = [];

function requireLoopback(host) {
  if (/^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host)) return;

  escapes.push(host);
  throw new Error(`Tests stay on loopback, and ${host} is not on it.`);
}

const realFetch = globalThis.fetch;

globalThis.fetch = Object.assign(async (input, init) => {
  const url = URL.parse(input instanceof Request ? input.url : String(input));
  if (url?.protocol.startsWith("http")) requireLoopback(url.hostname);

  return realFetch(input, init);
}, realFetch);

const realConnect = net.Socket.prototype.connect;

net.Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat();
  const host = typeof first === "object" ? first.host : second;
  if (typeof host === "string") requireLoopback(host);

  return realConnect.apply(this, args);
};

afterEach(() => {
  const hosts = escapes.splice(0);
  if (hosts.length > 0) throw new Error(`This test tried to reach ${hosts.join(", ")}.`);
});

afterAll(removeScratch);
