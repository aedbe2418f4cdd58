/** Service workers need HTTPS or localhost. The console works without one. */
export function registerWorker(): void {
  navigator.serviceWorker?.register("/service-worker.js").catch((error: unknown) => {
    console.warn("The service worker was not registered.", error);
  });
}
