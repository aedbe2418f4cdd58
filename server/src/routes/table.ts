import { assetRoutes } from "./assets";
import { callRoutes } from "./calls";
import { chatRoutes } from "./chats";
import { providerRoutes } from "./providers";
import type { Route } from "./route";
import { sceneRoutes } from "./scenes";
import { toolRoutes } from "./tools";

export const ROUTES: Route[] = [
  ...sceneRoutes,
  ...providerRoutes,
  ...assetRoutes,
  ...toolRoutes,
  ...callRoutes,
  ...chatRoutes,
];
