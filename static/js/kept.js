// Writes a form's unsent entries into the address, where app/dashboard/kept.py reads them.
headwater.keep = () => {
  const controls = window.dash_clientside.callback_context.inputs_list.flat();
  const entries = controls.map(({ id, value }) => [id.form ?? id.name ?? id, value]);
  headwater.remember({ kept: JSON.stringify(Object.fromEntries(entries)) });
};

// The clipboard's own interface is closed to pages on plain HTTP, as in a hall or a field station.
headwater.on("click", "[data-copy]", (button) => {
  getSelection().selectAllChildren(button.previousElementSibling);
  if (document.execCommand("copy")) headwater.notify("Copied.", "river");
});
