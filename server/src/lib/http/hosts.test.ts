import { expect, test } from "bun:test";
import { isPublicAddress, literalAddress } from "./hosts";

// Nothing is sent here: these only ask the check.
const isPublic = (host) => isPublicAddress(literalAddress(new URL(`http://${host}/`)));

test.each([
  ...[
    "127.0.0.1",
    "127.1",
    "127.255.0.9",
    "2130706433",
    "0x7f000001",
    "0x7f.1",
    "0177.0.0.1",
    "127.0.0.1.",
    "①②⑦.0.0.1",
    "%31%32%37.0.0.1",
  ],
  ...[
    "0",
    "0.0.0.0",
    "10.0.0.1",
    "172.16.0.1",
    "172.31.255.255",
    "192.168.1.1",
    "100.64.0.1",
    "198.18.0.1",
    "224.0.0.1",
    "255.255.255.255",
  ],
  ...["169.254.169.254", "2852039166", "100.100.100.200", "192.0.0.192", "168.63.129.16"],
  ...[
    "[::]",
    "[::1]",
    "[0:0:0:0:0:0:0:1]",
    "[fe80::1]",
    "[fc00::1]",
    "[fd00:ec2::254]",
    "[fec0::1]",
    "[ff02::1]",
    "[2001:db8::1]",
  ],
  ...[
    "[::ffff:127.0.0.1]",
    "[::ffff:a9fe:a9fe]",
    "[::127.0.0.1]",
    "[64:ff9b::10.0.0.1]",
    "[64:ff9b:1::1]",
    "[2002:7f00:1::]",
    "[2001::1]",
  ],
])("%s is an address, and not a public one", (host) => {
  expect(literalAddress(new URL(`http://${host}/`))).toBeString();
  expect(isPublic(host)).toBe(false);
});

test.each([
  "93.184.215.14",
  "172.32.0.1",
  "100.128.0.1",
  "[2606:4700::1111]",
  "[::ffff:93.184.215.14]",
  "[64:ff9b::93.184.215.14]",
])("%s is public", (host) => {
  expect(isPublic(host)).toBe(true);
});

test("a name is not an address, and nonsense is not public", () => {
  expect(literalAddress(new URL("http://127.0.0.1.example/"))).toBeUndefined();
  expect(isPublicAddress("nonsense")).toBe(false);
});
