// The clipboard's own interface is closed to pages on plain HTTP, as in a hall or a field station.
headwater.on("click", "[data-copy]", (button) => {
  getSelection().selectAllChildren(button.previousElementSibling);
  if (document.execCommand("copy")) headwater.notify("Copied.", "river");
});
