export const NOTIFY = "device_show_notification";
export const LOCATE = "device_get_location";

export async function register(scene, settings) {
  const body = { sceneId: scene.id, name: "Phone", tools: [LOCATE, NOTIFY], ...settings };
  const { asset, token } = await scene.client.post("/api/providers/device/devices", body);

  return Object.assign(scene.client.as(token), { asset });
}

export async function online(device) {
  const stream = await device.listen("/api/device/events");
  await stream.next(({ type }) => type === "ready");

  return Object.assign(stream, { nextCall: () => stream.next(({ type }) => type === "call") });
}

export const answer = (device, { callId }, result) =>
  device.send("POST", `/api/device/calls/${callId}/result`, result);
