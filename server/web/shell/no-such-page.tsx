import { MapPinOff } from "lucide-react";
import type { ReactNode } from "react";
import { LinkButton } from "../ui/button";
import { Page } from "../ui/page";
import { Empty } from "../ui/states";

export function NoSuchPage(): ReactNode {
  return (
    <Page title="Not found">
      <Empty
        icon={MapPinOff}
        title="Page not found"
        text="The link may be out of date, or for another scene."
      >
        <LinkButton href="/">Go home</LinkButton>
      </Empty>
    </Page>
  );
}
