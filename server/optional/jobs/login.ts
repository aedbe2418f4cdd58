import type { Tab } from "patchbay/browser";

export function isLoginUrl(url: string, loginUrl: string | undefined): boolean {
  const pageOf = (address: string): string => address.replace(/\/?([?#].*)?$/, "/");

  return loginUrl !== undefined && pageOf(url).startsWith(pageOf(loginUrl));
}

export function signIn(tab: Tab, until: () => Promise<boolean> | boolean): Promise<void> {
  return tab.handOver("Sign in on the page. The login is kept for this account.", {
    isSignIn: true,
    until,
  });
}
