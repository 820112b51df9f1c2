// While the server is out of reach, callbacks wait and are sent again, so that nothing a user did is dropped.
(() => {
  const send = window.fetch.bind(window);
  const newest = new Map();
  let waiting = null;

  // Pages need the database, but no worker, so the answer's status would ask too much.
  const reachable = () => send("/api/v1/health").then((answer) => answer.json()).then(({ database }) => database === "ok", () => false);

  const failure = async (response) =>
    response.status === 500
      ? "Something went wrong on the server. Your edits are kept; the server's log has the details."
      : response.clone().json().then(({ detail }) => detail, () => null).then((detail) => detail || "The server refused that.");

  const reconnect = async () => {
    headwater.set("offline", { hidden: false });
    do await new Promise((resolve) => setTimeout(resolve, 1000));
    while (!(await reachable()));
    headwater.set("offline", { hidden: true });
    waiting = null;
  };

  const callbackOf = (body) => {
    const { output, outputs, changedPropIds } = JSON.parse(body);
    return JSON.stringify([output, outputs, changedPropIds]);
  };

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return send(url, options);
    for (;;) {
      const response = waiting ? null : await send(url, options).catch(() => null);
      if (response && ![502, 503, 504].includes(response.status)) {
        if (response.status === 401) location.reload();
        else if (!response.ok) {
          headwater.notify(await failure(response));
          dispatchEvent(new CustomEvent("headwater:failed", { detail: JSON.parse(options.body).output }));
        }
        return response;
      }
      // Of the calls that pile up for one callback, only the last is worth sending.
      const callback = callbackOf(options.body);
      newest.set(callback, options);
      await (waiting ??= reconnect());
      if (newest.get(callback) !== options) return new Response(null, { status: 204 });
    }
  };
})();
