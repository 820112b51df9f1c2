// A fit's set-up holds survey data, so it is kept in this tab's storage and not in the address.
headwater.keepHistory = (values, name, recalled) => {
  const key = `headwater.history.${name}`;
  if (recalled === null || recalled === undefined) return JSON.parse(sessionStorage.getItem(key) ?? "false");
  sessionStorage.setItem(key, JSON.stringify(values));
  return window.dash_clientside.no_update;
};
