import { type ReactNode, useState } from "react";
import { Link, Route, Switch, useLocation } from "wouter";
import { api, useList, useMe } from "./api";
import type { Person, Scene } from "./contract";
import { AccountsPage } from "./pages/accounts";
import { CallPage } from "./pages/call";
import { ConnectedPage, ReconnectPage } from "./pages/connected";
import { ConsentPage } from "./pages/consent";
import { JoinPage, ResetPage } from "./pages/links";
import { OAuthAppsPage } from "./pages/oauth-apps";
import { PeoplePage } from "./pages/people";
import { ProfilePage } from "./pages/profile";
import { SignInPage, SignOutButton } from "./pages/sign-in";
import { TokensPage } from "./pages/tokens";
import { Form, textField } from "./parts/form";
import { Loaded, Sheet } from "./parts/layout";
import { lastScene, rememberScene, sceneLabel } from "./scene-choice";

const TABS = {
  "/": "Accounts",
  "/people": "People",
  "/tokens": "Tokens",
  "/oauth-apps": "OAuth",
  "/you": "You",
};

export function App(): ReactNode {
  return (
    <Loaded query={useMe()}>
      {(me) => (
        <Switch>
          <Route path="/join">
            <JoinPage me={me} />
          </Route>
          <Route path="/reset" component={ResetPage} />

          {/* The address stays, so whatever was asked for opens after signing in. */}
          {!me && <Route component={SignInPage} />}

          <Route path="/connected" component={ConnectedPage} />
          <Route path="/reconnect/:id">{({ id }) => <ReconnectPage assetId={id} />}</Route>
          <Route path="/oauth/authorize">{me && <ConsentPage me={me} />}</Route>
          <Route path="/calls/:id">{({ id }) => <CallPage id={id} />}</Route>
          <Route>{me && <Home me={me} />}</Route>
        </Switch>
      )}
    </Loaded>
  );
}

function Home({ me }: { me: Person }): ReactNode {
  return (
    <Loaded query={useList<Scene>("/scenes")}>
      {(scenes) => (scenes.length > 0 ? <ScenePages me={me} scenes={scenes} /> : <NoScene />)}
    </Loaded>
  );
}

function ScenePages({ me, scenes }: { me: Person; scenes: Scene[] }): ReactNode {
  const [location] = useLocation();
  const [sceneId, setSceneId] = useState(lastScene);
  const scene = scenes.find(({ id }) => id === sceneId) ?? scenes[0];

  function choose(id: string): void {
    rememberScene(id);
    setSceneId(id);
  }

  return (
    <>
      <header>
        <div className="row">
          <span className="brand">Patchbay</span>
          <select
            aria-label="Scene"
            value={scene.id}
            onChange={(event) => choose(event.target.value)}
          >
            {scenes.map((each) => (
              <option key={each.id} value={each.id}>
                {sceneLabel(each, scenes)}
              </option>
            ))}
          </select>
        </div>
        <nav>
          {Object.entries(TABS).map(([path, label]) => (
            <Link key={path} href={path} aria-current={path === location ? "page" : undefined}>
              {label}
            </Link>
          ))}
        </nav>
      </header>

      <main key={scene.id}>
        <Switch>
          <Route path="/">
            <AccountsPage scene={scene} />
          </Route>
          <Route path="/people">
            <PeoplePage scene={scene} me={me} />
          </Route>
          <Route path="/tokens">
            <TokensPage scene={scene} me={me} />
          </Route>
          <Route path="/oauth-apps">
            <OAuthAppsPage scene={scene} />
          </Route>
          <Route path="/you">
            <ProfilePage me={me} />
          </Route>
          <Route>
            <h1>There is no such page</h1>
          </Route>
        </Switch>
      </main>
    </>
  );
}

function NoScene(): ReactNode {
  return (
    <Sheet title="You are in no organisation">
      <p>Open an invitation link, or make an organisation of your own.</p>
      <Form
        fields={[textField("name", "Name")]}
        action="Make it"
        submit={(values) => api("POST", "/scenes", values)}
      />
      <SignOutButton />
    </Sheet>
  );
}
