// Writes a form's unsent entries into the address, where app/dashboard/kept.py reads them.
headwater.keep = () => {
  const controls = window.dash_clientside.callback_context.inputs_list.flat();
  const entries = controls.map(({ id, value }) => [id.form ?? id.name ?? id, value]);
  headwater.remember({ kept: JSON.stringify(Object.fromEntries(entries)) });
};
