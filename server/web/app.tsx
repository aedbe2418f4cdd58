import { lazy, type ReactNode, Suspense } from "react";
import { Route, Switch } from "wouter";
import { useMe } from "./api/queries";
import { DeviceHost } from "./device/host";
import { JoinPage, ResetPage } from "./entry/links";
import { SignInPage } from "./entry/sign-in";
import { Shell } from "./shell/shell";
import { Loaded } from "./ui/states";

const CallPage = lazy(() => import("./entry/call"));
const ConnectedPage = lazy(() => import("./entry/connected"));
const ConsentPage = lazy(() => import("./entry/consent"));
const ReconnectPage = lazy(() => import("./entry/reconnect"));
const Reference = lazy(() => import("./reference/page"));

/** Pages opened by outside links (invitations, consent, approval) render without the shell. */
export function App(): ReactNode {
  return (
    <Loaded query={useMe()} placeholder={null}>
      {(me) => (
        <Suspense>
          {/* Outside the shell, since the page that approves a call must be able to run it too. */}
          {me && <DeviceHost me={me} />}

          <Switch>
            <Route path="/join">
              <JoinPage me={me} />
            </Route>
            <Route path="/reset" component={ResetPage} />
            <Route path="/reference/:name?">
              {({ name }) => <Reference name={name} me={me} />}
            </Route>

            {/* The URL is kept, so the requested page opens after sign-in. */}
            {!me && <Route component={SignInPage} />}

            <Route path="/connected">
              <ConnectedPage />
            </Route>
            <Route path="/reconnect/:id">{({ id }) => <ReconnectPage assetId={id} />}</Route>
            <Route path="/oauth/authorize">{me && <ConsentPage me={me} />}</Route>
            <Route path="/calls/:id">{({ id }) => <CallPage id={id} />}</Route>
            <Route>{me && <Shell me={me} />}</Route>
          </Switch>
        </Suspense>
      )}
    </Loaded>
  );
}
