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

headwater.rememberAnswers = (species, answers) => headwater.remember({ species: species ?? null, answers: JSON.stringify(answers) });
