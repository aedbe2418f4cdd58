import { TriangleAlert } from "lucide-react";
import { Component, type ReactNode } from "react";
import { Button } from "./button";
import { Empty } from "./states";

/** After a server upgrade, the script chunks that this page has not yet loaded no longer exist. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError(): { hasFailed: boolean } {
    return { hasFailed: true };
  }

  override render(): ReactNode {
    if (!this.state.hasFailed) return this.props.children;

    return (
      <Empty
        icon={TriangleAlert}
        title="This page could not be shown"
        text="The server may have been upgraded, or the connection lost."
      >
        <Button onClick={() => location.reload()}>Reload</Button>
      </Empty>
    );
  }
}
