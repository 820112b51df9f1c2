// Moving between the slides of a meeting, by arrow keys, a clicker or the buttons.
(() => {
  const STEPS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1, Home: -99, End: 99 };

  function move(step) {
    const count = document.querySelectorAll(".hw-slide").length;
    const within = (slide) => Math.min(Math.max(slide, 1), count);
    const from = within(Number(new URLSearchParams(location.search).get("slide")) || 1);
    const to = within(from + step);
    headwater.set(`present-slide-${from}`, { hidden: true });
    headwater.set(`present-slide-${to}`, { hidden: false });
    headwater.set("present-place", { children: `${to} of ${count}` });
    headwater.remember({ slide: to });
  }

  addEventListener("keydown", (event) => {
    const step = STEPS[event.key];
    if (!step || event.altKey || event.metaKey || event.ctrlKey || !document.querySelector(".hw-deck")) return;
    if (event.target.matches("input:not([type=checkbox])") && !event.key.startsWith("Page")) return;
    event.preventDefault();
    move(step);
  });
  headwater.on("keydown", ".hw-floor input:not([role='combobox'])", (_box, event) => {
    if (event.key === "Enter") setTimeout(() => document.getElementById("floor-try").click(), 100);
  });
  headwater.on("click", ".hw-deck [data-step]", (button) => move(Number(button.dataset.step)));
  headwater.on("click", "[data-fullscreen]", () =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
})();
