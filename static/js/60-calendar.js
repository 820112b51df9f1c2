// The calendar beside a day of the year. A rule holds in every year, so it shows no year and no weekdays.
(() => {
  const { element, on, type } = headwater;
  const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
  const STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -7, ArrowDown: 7 };
  const months = (control) => [...control.querySelector("select").options].slice(-12);

  // As month * 100 + day, with January 0; null if there is no date.
  function dateOf(control) {
    const month = months(control).findIndex((option) => option.selected);
    return month < 0 ? null : month * 100 + (Number(control.querySelector("input").value) || 1);
  }

  function draw(calendar, control, month, focus) {
    const ends = [...control.closest(".hw-fields").querySelectorAll("[data-kind='day']")].map(dateOf);
    const [first, last] = ends;
    const within = (date) =>
      ends.length === 2 && !ends.includes(null) && (first <= last ? first <= date && date <= last : first <= date || date <= last);
    const name = months(control)[month].text;
    const turn = (by, sign, ariaLabel) =>
      element("button", { ariaLabel, onclick: () => draw(calendar, control, (month + by + 12) % 12, ariaLabel) }, sign);
    const days = Array.from({ length: DAYS[month] }, (_, place) => {
      const [day, date] = [place + 1, month * 100 + place + 1];
      const pick = () => {
        months(control)[month].selected = true;
        type(control.querySelector("input"), day);
        control.dispatchEvent(new Event("change", { bubbles: true }));
        calendar.hidePopover();
      };
      const state = { ariaPressed: String(date === dateOf(control)), className: within(date) ? "hw-within" : "" };
      return element("button", { ariaLabel: `${day} ${name}`, onclick: pick, ...state }, day);
    });
    const head = element("div", {}, turn(-1, "‹", "Earlier month"), element("strong", { ariaLive: "polite" }, name), turn(1, "›", "Later month"));
    calendar.replaceChildren(head, element("div", { className: "hw-days" }, ...days));
    (calendar.querySelector(focus ? `[aria-label="${focus}"]` : "[aria-pressed='true']") ?? days[0]).focus({ preventScroll: true });
  }

  on("click", "[data-calendar]", (button) => {
    const control = button.closest(".hw-control");
    const calendar = element("div", { className: "hw-calendar", popover: "auto", role: "dialog", ariaLabel: button.ariaLabel });
    calendar.ontoggle = ({ newState }) => {
      if (newState === "open") return;
      if (document.activeElement === document.body || calendar.contains(document.activeElement)) button.focus();
      calendar.remove();
    };
    document.body.append(calendar);
    calendar.showPopover();
    draw(calendar, control, Math.floor((dateOf(control) ?? 0) / 100));
    const { right, top, bottom } = button.getBoundingClientRect();
    const fitsBelow = bottom + calendar.offsetHeight + 12 < innerHeight;
    calendar.style.left = `${Math.max(8, right - calendar.offsetWidth)}px`;
    calendar.style.top = `${scrollY + (fitsBelow ? bottom + 4 : top - calendar.offsetHeight - 4)}px`;
  });

  on("keydown", ".hw-days button", (day, event) => {
    if (!STEPS[event.key]) return;
    event.preventDefault();
    const days = [...day.parentElement.children];
    days[days.indexOf(day) + STEPS[event.key]]?.focus();
  });
})();
