// Help beside a term, and the question asked before a deletion.
headwater.element = (tag, properties = {}, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

(() => {
  const { element, on } = headwater;
  const tip = element("div", { className: "hw-tip", id: "help-tip", role: "tooltip" });
  const hide = () => tip.remove();
  const show = (button) => {
    tip.textContent = button.dataset.help;
    button.setAttribute("aria-describedby", tip.id);
    document.body.append(tip);
    const { left, top, bottom } = button.getBoundingClientRect();
    const fitsBelow = bottom + tip.offsetHeight + 12 < innerHeight;
    tip.style.left = `${Math.max(8, Math.min(left - 24, innerWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${fitsBelow ? bottom + 6 : top - tip.offsetHeight - 6}px`;
  };
  for (const type of ["mouseover", "focusin", "click"]) on(type, "[data-help]", show);
  for (const type of ["mouseout", "focusout"]) on(type, "[data-help]", hide);
  addEventListener("keydown", (event) => event.key === "Escape" && hide());
  addEventListener("wheel", hide, { passive: true });

  let confirmed = null;
  on("click", "[data-confirm]", (button, event) => {
    if (button === confirmed) return;
    event.stopPropagation();
    const question = button.dataset.confirm;
    const answers = element("form", { method: "dialog" },
      element("button", { value: "no" }, "Cancel"),
      element("button", { value: "yes" }, button.dataset.answer));
    const dialog = element("dialog", { className: "hw-dialog", ariaLabel: question }, element("p", {}, question), answers);
    dialog.onclose = () => {
      dialog.remove();
      if (dialog.returnValue !== "yes") return;
      (confirmed = button).click();
      confirmed = null;
    };
    document.body.append(dialog);
    dialog.showModal();
  }, true);
})();
