/** Assets: connecting accounts, browsing, pinning, forms, health, devices and logos. */

import { type Bound, bindAll } from "../platform/bind";
import { HOUR_MS } from "../platform/jobs";
import { receiveCallback, redeemCode } from "./authorization/code-flow";
import { pollAuthorization } from "./authorization/device-flow";
import { deleteOldAuthorizations } from "./authorization/store";
import { browseScene } from "./browse/browse";
import type { AssetsContext } from "./context";
import { deleteScene } from "./delete-scene";
import { answerCall, followDevice } from "./devices/inbox";
import { authenticateDevice, registerDevice, updateDevice } from "./devices/registration";
import { adoptEnvironment } from "./environment-accounts";
import { createAsset, reconnectAccount } from "./forms/create";
import { createByForm, editAsset } from "./forms/crud";
import { startBackgroundChecks } from "./health/background";
import { checkAsset } from "./health/check-asset";
import { CheckQueue } from "./health/check-queue";
import { getLogo } from "./logos/logos";
import { pinAsset, unpinAsset } from "./pins";
import { listAssets } from "./read";
import { previewRemoval, removeAsset, removeOrphan } from "./removal";

const API = {
  answerCall,
  authenticateDevice,
  browseScene,
  checkAsset,
  createAsset,
  createByForm,
  deleteScene,
  editAsset,
  followDevice,
  getLogo,
  listAssets,
  pinAsset,
  pollAuthorization,
  previewRemoval,
  receiveCallback,
  reconnectAccount,
  redeemCode,
  registerDevice,
  removeAsset,
  removeOrphan,
  unpinAsset,
  updateDevice,
};

export type Assets = Bound<typeof API>;

export async function startAssets(deps: Omit<AssetsContext, "checkQueue">): Promise<Assets> {
  const app: AssetsContext = { ...deps, checkQueue: new CheckQueue() };

  await adoptEnvironment(app);
  if (app.config.backgroundChecks) await startBackgroundChecks(app);

  app.jobs.every("remove old authorizations", HOUR_MS, () => deleteOldAuthorizations(app.db));

  return bindAll(app, API);
}
