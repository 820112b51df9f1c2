// The browser's half of a form on a study. Edits wait in local storage until the server has stored them.
(() => {
  const { on, set, type } = headwater;
  const TYPING_PAUSE_MS = 600;
  let study = {}; // Its id and revision, the form and item on show, and the unsaved edits.
  let actions = []; // Waiting their turn: one request is under way at a time, so none overtakes another.
  let sending = null;
  let opened = new Set();
  let undos = []; // Each is offered only on the form that shows what it would undo.
  let typing = null;
  let whenSaved = null;

  const shelf = () => `headwater.edits.${study.study}`;
  const keep = () =>
    study.edits.length
      ? localStorage.setItem(shelf(), JSON.stringify({ revision: study.revision, edits: study.edits }))
      : localStorage.removeItem(shelf());
  const announce = () => set("study-draft", { data: { ...study } });
  const showState = (words) => {
    const [state, undo] = ["study-state", "study-undo"].map((id) => document.getElementById(id));
    if (state) state.textContent = words; // Not through Dash, where each change costs a pass over the whole page.
    if (undo) undo.hidden = undos.at(-1)?.form !== study.form || study.edits.length > 0;
  };

  function send() {
    if (sending) return;
    const action = actions.shift() ?? null;
    sending = { action, count: study.edits.length, focus: placeOf(document.activeElement) };
    if (study.edits.length) showState("Saving…");
    set("study-outbox", { data: { ...study, action, opened: [...opened], at: performance.now() } });
  }

  headwater.openStudy = (start) => {
    const same = start.study === study.study;
    const overtaken = same && start.revision < study.revision; // A save landed while this page was drawn.
    const revision = overtaken ? study.revision : start.revision;
    if (!same || revision !== study.revision) undos = [];
    [study, actions, sending, typing] = [{ ...start, revision }, [], null, null];
    opened = new Set([...document.querySelectorAll("[data-fold][open]")].map((fold) => fold.dataset.fold));
    Object.assign(study, JSON.parse(localStorage.getItem(shelf())));
    showState("");
    if (study.edits.length || overtaken) act({ verb: "redraw" });
    return true;
  };

  headwater.hearAnswer = ({ revision, item, unsaved, undo, faults = [], words = {} }) => {
    if (!sending) return;
    const { action, count, focus } = sending;
    const later = study.edits.slice(count);
    sending = null;
    if (undo?.length && action?.verb !== "undo") undos.push({ form: study.form, edits: undo });
    study = { ...study, revision, edits: [...unsaved, ...later], item: actions.length ? study.item : item };
    keep();
    for (const [path, children] of Object.entries(words)) set({ type: "study-words", path }, { children });
    if (action && !["toggle", "open"].includes(action.verb)) announce();
    if (later.length || actions.length) return send();
    showState(unsaved.length ? "Not saved" : count || undo ? "Saved" : "");
    setTimeout(() => mark(faults, action && focus), action ? 100 : 0);
    whenSaved?.();
  };

  // A save that fails on the server has no answer; the next edit tries again.
  addEventListener("headwater:failed", ({ detail: outputs }) => {
    if (!outputs.includes("study-answer")) return;
    showState("Not saved");
    sending = null;
  });

  function act(action) {
    commit();
    const place = JSON.stringify(action.verb === "open" ? [...action.steps, action.value] : action.steps);
    if (action.verb === "open" || (action.verb === "toggle" && !opened.delete(place))) opened.add(place);
    if (action.verb === "show") study.item = action.value;
    if (action.verb === "undo") study.edits = [...study.edits, ...(undos.pop()?.edits ?? [])];
    if (action.verb === "discard") return (study.edits = []), keep(), headwater.reload();
    actions.push(action);
    send();
  }

  function read(control) {
    const { kind, factor = 1 } = control.dataset;
    const box = control.querySelector("input, textarea");
    const chosen = () => JSON.parse(control.querySelector("select").value);
    if (kind === "choice") return chosen();
    if (kind === "check") return box.checked;
    if (kind === "day") return chosen() && `${chosen()}-${box.value.trim().padStart(2, "0")}`;
    if (kind === "lines") return box.value.split("\n").filter((line) => line.trim());
    if (kind === "chips") return [...control.querySelectorAll("[data-name][aria-pressed='true']")].map((chip) => chip.dataset.name);
    return headwater.stored({ kind, factor }, box.value.trim());
  }

  function edit(control) {
    clearTimeout(typing?.timer);
    typing = null;
    const [steps, value] = [JSON.parse(control.dataset.path), read(control)];
    if (control.sent === JSON.stringify(value)) return;
    control.sent = JSON.stringify(value);
    if (control.dataset.verb) return act({ verb: control.dataset.verb, steps, value });
    study.edits = [...study.edits, [steps, value]];
    keep();
    announce();
    if ("redraw" in control.dataset) actions.push({ verb: "redraw" });
    send();
    const vouched = steps.findIndex((step) => ["value", "shares", "by_age"].includes(step));
    if (vouched >= 0) forgetSource(steps.slice(0, vouched));
  }

  // A source vouches for the values that it gave, so the server drops it when they change.
  function forgetSource(owner) {
    const control = (name) => document.querySelector(`[data-path="${CSS.escape(JSON.stringify([...owner, name]))}"]`);
    const [status, source] = [control("status"), control("source")];
    if (!status || !source) return;
    status.querySelector("select").value = JSON.stringify("assumed");
    type(source.querySelector("input, textarea"), "");
    clearTimeout(typing?.timer);
    typing = status.sent = source.sent = null;
  }

  const commit = () => typing && edit(typing.control);

  function nudge(control, direction) {
    const [box, step] = [control.querySelector("input"), Number(control.dataset.step)];
    const steps = (Number(box.value) || 0) / step;
    type(box, Math.max(steps < 0 ? -Infinity : 0, (direction > 0 ? Math.floor(steps) + 1 : Math.ceil(steps) - 1) * step));
    edit(control);
  }

  function placeOf(element) {
    const holder = element.closest?.("#study-form :is([data-path], [data-action])");
    const name = holder?.dataset.path ? "path" : "action";
    return holder && `#study-form [data-${name}="${CSS.escape(holder.dataset[name])}"]`;
  }

  // Marks the controls at fault, and gives the focus back after the form was drawn again.
  function mark(faults, focus) {
    const targets = "input, select, textarea, button";
    const holder = focus && document.activeElement === document.body && document.querySelector(focus);
    if (holder) (holder.matches(targets) ? holder : holder.querySelector(targets)).focus({ preventScroll: true });
    for (const control of document.querySelectorAll("#study-form [data-path]")) {
      const path = JSON.parse(control.dataset.path);
      const steps = JSON.stringify(path.at(-1) === "value" ? path.slice(0, -1) : path);
      const fault = faults.find((fault) => [steps, control.dataset.path].includes(JSON.stringify(fault.steps)));
      control.classList.toggle("hw-faulty", Boolean(fault));
      control.querySelector(targets).ariaInvalid = fault ? "true" : null;
      if (fault) for (let fold = control; (fold = fold.parentElement.closest("details")); ) fold.open = true;
    }
  }

  on("input", ".hw-control:not([data-verb])", (control) => {
    clearTimeout(typing?.timer);
    typing = { control, timer: setTimeout(commit, TYPING_PAUSE_MS) };
  });
  on("change", ".hw-control", (control) => {
    const day = control.dataset.kind === "day" && control.querySelector("input");
    if (day && !day.value && read(control)) type(day, "1");
    edit(control);
  });
  on("click", "[data-nudge]", (button) => nudge(button.closest(".hw-control"), Number(button.dataset.nudge)));
  on("keydown", ".hw-control:has([data-nudge])", (control, event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (direction) event.preventDefault(), nudge(control, direction);
  });
  on("click", ".hw-control .hw-chip", (chip) => {
    const [all, ...each] = chip.parentElement.children;
    for (const one of each) one.ariaPressed = String(chip !== all && (one.ariaPressed === "true") !== (one === chip));
    all.ariaPressed = String(each.every((one) => one.ariaPressed === "false"));
    edit(chip.closest(".hw-control"));
  });
  on("click", "[data-action]", (button) => {
    const list = button.closest(".hw-adder")?.querySelector("select");
    act({ ...JSON.parse(button.dataset.action), ...(list && { value: JSON.parse(list.value) }) });
  });
  on("toggle", "[data-fold]", (fold) => opened[fold.open ? "add" : "delete"](fold.dataset.fold), true);
  addEventListener("pagehide", commit);
  addEventListener("popstate", commit, true);

  // What leaves the page or uses the stored study waits for the save that is under way.
  on("click", "a[data-page], [data-units], [data-saved-first]", (element, event) => {
    if (!document.getElementById("study-form")) return;
    commit();
    if (!sending) return;
    event.preventDefault();
    event.stopPropagation();
    whenSaved = () => ((whenSaved = null), element.click());
  }, true);
})();
