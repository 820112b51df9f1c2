// The ballot on a phone. It runs over plain HTTP on a crowded network, so it asks little and sends again.
(() => {
  const $ = (selector, within = document) => within.querySelector(selector);
  const form = $("#ballot");
  const code = location.pathname.split("/")[2];
  const OTHER = " other"; // No group's name begins with a space.
  const drawn = {};
  let sends = 0;
  let sending = false;

  const element = (tag, className, ...children) => {
    const made = Object.assign(document.createElement(tag), { className });
    made.append(...children);
    return made;
  };
  const say = (place, text) => {
    if (place.textContent !== text) place.textContent = text;
    place.hidden = !text;
  };
  const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds * (1 + Math.random())));

  // With storage switched off, the ballot can be revised only while this page is open.
  const stored = (what, value) => {
    const name = `headwater.${what}.${$("h1").dataset.meeting}`;
    try {
      if (value === null) localStorage.removeItem(name);
      else if (value) localStorage.setItem(name, value);
      return localStorage.getItem(name);
    } catch {
      return value;
    }
  };
  const randomKey = () => Array.from(crypto.getRandomValues(new Uint32Array(6)), (part) => part.toString(36)).join("-");
  const key = stored("ballot") ?? stored("ballot", randomKey());

  // Null means that no answer came, and that asking again is safe.
  async function ask(path, options = {}) {
    const headers = { Authorization: `Bearer ${code}`, "Ballot-Key": key, "Content-Type": "application/json" };
    const waiting = new AbortController();
    const timer = setTimeout(() => waiting.abort(), 15000);
    try {
      const response = await fetch(`/api/v1/room${path}`, { ...options, headers, signal: waiting.signal });
      return response.status >= 500 ? null : { ok: response.ok, body: await response.json() };
    } catch {
      return null;
    } finally {
      clearTimeout(timer);
    }
  }

  // Only what has changed is drawn again, so that a slider never jumps under a finger.
  function whenChanged(name, value, drawPart) {
    const text = JSON.stringify(value);
    if (drawn[name] !== text) drawPart();
    drawn[name] = text;
  }

  const weights = () => Object.fromEntries(Array.from(form.querySelectorAll("[type=range]"), (slider) => [slider.dataset.name, Number(slider.value)]));
  const group = () => (form.listed.value === OTHER ? form.typed.value : form.listed.value);
  const entries = () => JSON.stringify({ group: group(), nickname: form.nickname.value, weights: weights() });
  const sayUnsent = () => $("#fit .note")?.replaceChildren("You have changes that are not sent yet.");
  const showTyped = () => (form.typed.required = !($("#typed").hidden = form.listed.value !== OTHER));

  function drawGroups(groups, mine) {
    form.listed.replaceChildren(new Option("Choose…", ""), ...groups.map((name) => new Option(name, name)), new Option("Another group", OTHER));
    form.listed.value = groups.includes(mine) ? mine : mine || !groups.length ? OTHER : "";
    form.listed.required = true;
    form.typed.value = groups.includes(mine) ? "" : mine;
    $("#listed").hidden = !groups.length;
    showTyped();
  }

  function drawWeights(objectives, mine) {
    $("#weights").replaceChildren(...objectives.map(({ name, help, worst, best }) => {
      const line = $("#weight").content.cloneNode(true);
      const [slider, shown] = [$("input", line), $("output", line)];
      $(".name", line).textContent = slider.dataset.name = name;
      $(".swing", line).append("from ", element("b", "", worst), " to ", element("b", "", best));
      $("details p", line).textContent = help;
      slider.id = $("label", line).htmlFor = `weight-${objectives.findIndex((one) => one.name === name)}`;
      if (Object.keys(mine).includes(name)) slider.value = mine[name];
      (slider.oninput = () => (shown.textContent = slider.value))();
      return line;
    }));
  }

  function drawFit(ballot, options) {
    $("#fit").hidden = !ballot;
    if (!ballot) return;
    const firsts = ballot.fit.filter(({ rank }) => rank === 1).map(({ option }) => `“${option}”`);
    const lines = ballot.fit.map(({ option, rank, score }) => {
      const { rules, outcomes } = options.find(({ name }) => name === option);
      const bar = element("div", "bar", element("div", ""));
      bar.firstChild.style.width = `${Math.max(0, Math.min(100, score))}%`;
      const head = element("div", "place", element("b", "", `${rank}. ${option}`), `${score} points`);
      return element("li", "", head, bar, element("p", "", `${rules.join(". ")}.`), ...Object.entries(outcomes).map((pair) => element("p", "muted", pair.join(": "))));
    });
    const verdict = `${firsts.join(" and ")} ${firsts.length > 1 ? "fit" : "fits"} your priorities best`;
    const outranked = ballot.fit.some(({ score }, at) => at && score > ballot.fit[at - 1].score);
    const passedOver = outranked ? [element("p", "muted", "An option that breaks a limit comes last, whatever its points.")] : [];
    const counted = ballot.removed ? [] : [element("p", "note", `Your ballot is counted, as “${ballot.nickname}”.`)];
    $("#fit").replaceChildren(...counted, element("h2", "", verdict), ...passedOver, element("ol", "", ...lines));
  }

  function stateOf({ vote_open, full, ballot }) {
    if (ballot?.removed) return "The presenter has removed your ballot. Speak to them if that is a mistake.";
    if (!vote_open) return "The vote is closed. The result is on the room's screen.";
    return full ? "This meeting is full. Ask the presenter to make room." : "";
  }

  function draw(room) {
    const { groups, objectives, options, ballot } = room;
    const first = form.hidden;
    const unsent = first && room.vote_open && JSON.parse(stored("unsent") ?? "null");
    const start = unsent || ballot;
    if (first && start) form.nickname.value = start.nickname;
    whenChanged("groups", groups, () => drawGroups(groups, first ? start?.group ?? "" : group()));
    whenChanged("objectives", objectives, () => drawWeights(objectives, first ? start?.weights ?? {} : weights()));
    whenChanged("fit", [ballot, options], () => drawFit(ballot, options));
    if (unsent) sayUnsent();
    say($("h1"), room.question);
    say($("#state"), stateOf(room));
    $("fieldset").disabled = Boolean(stateOf(room));
    $("button").textContent = ballot ? "Send my changes" : "Send my ballot";
    form.hidden = false;
  }

  form.listed.onchange = showTyped;
  form.oninput = () => {
    stored("unsent", entries());
    sayUnsent();
  };
  form.onsubmit = async (event) => {
    event.preventDefault();
    const body = entries();
    $("button").disabled = sending = true;
    let answer;
    while (!(answer = await ask("/ballot", { method: "PUT", body }))) {
      say($("#problem"), "Your ballot has not arrived yet. Keep this page open: it is trying again.");
      await pause(1);
    }
    $("button").disabled = sending = false;
    sends++;
    say($("#problem"), answer.ok ? "" : answer.body.detail);
    if (!answer.ok) return;
    if (body === entries()) stored("unsent", null);
    delete drawn.fit;
    draw(answer.body);
    $("#fit").focus();
    $("#fit").scrollIntoView();
  };

  (async () => {
    for (;;) {
      const before = sends;
      const answer = document.hidden && !form.hidden ? null : await ask("");
      if (answer && !answer.ok) {
        $("fieldset").disabled = true;
        return say($("#state"), answer.body.detail);
      }
      if (answer && !sending && before === sends) draw(answer.body); // An older answer must not undo a ballot.
      await pause(form.hidden ? 1 : 4);
    }
  })();
})();
