import { lazy, type ReactNode } from "react";
import { Route, Switch } from "wouter";
import { AssetControlContext } from "../assets/control-context";
import { HomePage } from "../home/home";
import { NoSuchPage } from "./no-such-page";

const Activity = lazy(() => import("../activity/page"));
const AssetControl = lazy(() => import("../assets/picker/asset-control"));
const Assets = lazy(() => import("../assets/page"));
const Chat = lazy(() => import("../chat/page"));
const Integrations = lazy(() => import("../integrations/page"));
const Settings = lazy(() => import("../settings/page"));
const Tools = lazy(() => import("../tools/page"));

/** Each section is loaded lazily, and routes the pages below its own path. */
export function Routes(): ReactNode {
  return (
    <AssetControlContext value={AssetControl}>
      <Switch>
        <Route path="/" component={HomePage} />
        <Route path="/activity" component={Activity} />
        <Route path="/assets" component={Assets} />
        <Route path="/chat/*?" component={Chat} />
        <Route path="/connect/*?" component={Integrations} />
        <Route path="/settings/*?" component={Settings} />
        <Route path="/tools/*?" component={Tools} />
        <Route component={NoSuchPage} />
      </Switch>
    </AssetControlContext>
  );
}
