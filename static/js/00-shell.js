// Addresses, the theme and the units. Everything public hangs on `headwater`, which Dash calls by name.
window.dash_clientside = window.dash_clientside || {};
const headwater = (window.dash_clientside.headwater = {});

headwater.set = (id, props) => window.dash_clientside.set_props(id, props);

headwater.on = (type, selector, handle, capture = false) =>
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  }, capture);

headwater.notify = (message, color = "red") =>
  headwater.set("notices", { sendNotifications: [{ action: "show", id: message, message, color, autoClose: 8000 }] });

(() => {
  const here = () => location.pathname + location.search;
  const keep = (name, value) => (document.cookie = `${name}=${encodeURIComponent(value)}; path=/; max-age=31536000; samesite=lax`);
  keep("headwater_zone", Intl.DateTimeFormat().resolvedOptions().timeZone);
  let shown = here();
  let visits = 0;

  headwater.address = () => {
    keep("headwater_narrow", innerWidth < 600);
    return { url: (shown = here()), visit: ++visits };
  };
  headwater.reload = () => headwater.set("address", { data: headwater.address() });
  headwater.go = (address) => {
    const url = new URL(address, location);
    if (url.pathname !== location.pathname) {
      scrollTo(0, 0);
      for (const close of document.querySelectorAll(".hw-lasting button")) close.click();
    }
    if (url.href !== location.href) history.pushState({}, "", url);
    headwater.reload();
  };

  // Writes a page's state into its address without drawing the page again.
  headwater.remember = (query) => {
    const url = new URL(location);
    for (const [name, value] of Object.entries(query)) {
      if (value === null || value === "") url.searchParams.delete(name);
      else url.searchParams.set(name, value);
    }
    history.replaceState({}, "", url);
    shown = here();
  };

  headwater.obey = ({ go, remember, path, reload }) => {
    if (remember && path === location.pathname) headwater.remember(remember);
    if (go) headwater.go(go);
    else if (reload) headwater.reload();
  };

  headwater.arrive = ({ title, study, inAddress }) => {
    document.title = title;
    dispatchEvent(new Event("headwater:arrived"));
    if (study) keep("headwater_study", study);
    if (study && inAddress) headwater.remember({ study });
    if (visits > 1 && document.activeElement === document.body) document.getElementById("page").focus({ preventScroll: true });
  };

  addEventListener("popstate", () => here() !== shown && headwater.reload());
  addEventListener("scroll", () => document.documentElement.toggleAttribute("data-scrolled", scrollY > 120), { passive: true });

  headwater.on("click", "a[data-page], .hw-prose a[href^='/guide']", (link, event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    headwater.go(link.getAttribute("href"));
  });
  headwater.on("change", ".hw-study-picker select", (select) => headwater.go(select.value));
  headwater.on("click", "[data-units]", (button) => {
    keep("headwater_units", button.dataset.units);
    headwater.reload();
  });
  headwater.on("click", ".hw-menu-button", (button) =>
    headwater.set("menu-button", { "aria-expanded": String(button.ariaExpanded !== "true") }));

  const dark = matchMedia("(prefers-color-scheme: dark)");
  headwater.scheme = () => localStorage.getItem("headwater.scheme") || (dark.matches ? "dark" : "light");
  document.documentElement.dataset.mantineColorScheme = headwater.scheme();
  dark.addEventListener("change", () => headwater.set("theme", { forceColorScheme: headwater.scheme() }));
  headwater.on("click", ".hw-scheme-button", () => {
    localStorage.setItem("headwater.scheme", headwater.scheme() === "dark" ? "light" : "dark");
    headwater.set("theme", { forceColorScheme: headwater.scheme() });
  });
})();
