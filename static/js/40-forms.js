// Carries each edit of a form's field into the form's values, in stored units.
headwater.withValue = (values, [key, ...rest], value) => {
  const copy = Array.isArray(values) ? [...values] : { ...values };
  if (rest.length) copy[key] = headwater.withValue(copy[key], rest, value);
  else if (value === undefined) delete copy[key];
  else copy[key] = value;
  return copy;
};

// Text that is no number goes to the server as typed, which says what is wrong with it.
headwater.stored = ({ kind, factor }, value) => {
  const number = (typed) => (Number.isFinite(Number(typed)) ? Number((Number(typed) / factor).toPrecision(12)) : typed);
  const blank = String(value ?? "").trim() === "";
  if (blank && kind.endsWith("?")) return null;
  if (kind.startsWith("numbers")) return String(value ?? "").split(/[\s,;]+/).filter(Boolean).map(number);
  if (kind.startsWith("number")) return blank ? "" : number(value);
  if (kind.startsWith("choice")) return Array.isArray(value) ? value.map((one) => JSON.parse(one)) : JSON.parse(value);
  return value;
};

// The fields whose change set off the running callback, as [path, stored value] pairs.
headwater.edits = () => {
  const { triggered, inputs_list: inputs } = window.dash_clientside.callback_context;
  const changed = triggered.map(({ prop_id: name }) => name.slice(0, name.lastIndexOf("."))).filter((id) => id.startsWith("{"));
  const paths = new Set(changed.map((id) => JSON.parse(id).path));
  return inputs.flat().filter(({ id }) => paths.has(id.path)).map(({ id, value }) => [JSON.parse(id.path), headwater.stored(id, value)]);
};

headwater.editForm = (_values, _checks, values) => {
  const edited = headwater.edits().reduce((all, [path, value]) => headwater.withValue(all, path, value), values);
  return JSON.stringify(edited) === JSON.stringify(values) ? window.dash_clientside.no_update : edited;
};

// Puts text into a box so that React hears of it.
headwater.type = (box, text) => {
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(box), "value").set.call(box, text);
  box.dispatchEvent(new Event("input", { bubbles: true }));
};

// Enter in a text box presses its card's `data-submit` button, once Dash has the box's last value.
headwater.on("keydown", ".hw-section input:is([type='text'], :not([type])):not([role='combobox'])", (box, event) => {
  const button = event.key === "Enter" && box.closest(".hw-section").querySelector("[data-submit]");
  if (button) setTimeout(() => button.click(), 100);
});

// The box in a `data-query` element sets that parameter of the downloads beside it.
headwater.on("click", "[data-query] a[download]", (link) => {
  const [holder, url] = [link.closest("[data-query]"), new URL(link.href)];
  url.searchParams.set(holder.dataset.query, holder.querySelector("input").value);
  link.href = url;
});

// A report takes seconds to draw, and the browser shows nothing until it is ready.
headwater.on("click", "a[download][href*='/report?']", () => headwater.notify("The report is being drawn, and will then download.", "river"));
