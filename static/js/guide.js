// Goes to the section of the manual that an address names. Dash's Markdown gives headings no ids.
(() => {
  const slug = (heading) => heading.textContent.trim().toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, "").replaceAll(" ", "-");
  let looking;
  const reveal = () => {
    clearInterval(looking);
    if (!location.hash || !location.pathname.startsWith("/guide")) return;
    looking = setInterval(() => { // The text is drawn a moment after its page.
      const headings = [...document.querySelectorAll(".hw-prose :is(h1, h2, h3, h4)")];
      if (!headings.length) return;
      clearInterval(looking);
      const heading = headings.find((one) => `#${encodeURI(slug(one))}` === location.hash);
      if (!heading) return;
      heading.tabIndex = -1;
      heading.focus({ preventScroll: true });
      heading.scrollIntoView();
    }, 50);
  };
  addEventListener("headwater:arrived", reveal);
  addEventListener("hashchange", reveal);
})();
