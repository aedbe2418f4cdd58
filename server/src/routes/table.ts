import { assetRoutes } from "./assets";
import { callRoutes } from "./calls";
import { chatRoutes } from "./chats";
import { memberRoutes } from "./members";
import { oauthRoutes } from "./oauth";
import { operatorRoutes } from "./operator";
import { providerRoutes } from "./providers";
import type { Route } from "./route";
import { sceneRoutes } from "./scenes";
import { signInRoutes } from "./sign-in";
import { tokenRoutes } from "./tokens";
import { toolRoutes } from "./tools";

export const ROUTES: Route[] = [
  ...signInRoutes,
  ...sceneRoutes,
  ...memberRoutes,
  ...tokenRoutes,
  ...providerRoutes,
  ...oauthRoutes,
  ...assetRoutes,
  ...toolRoutes,
  ...callRoutes,
  ...chatRoutes,
  ...operatorRoutes,
];
