headwater.surveyFilterValues = (column, values) => values[column] ?? [];

// A file over the limit is stopped here, before the browser reads it into memory.
for (const type of ["drop", "change"]) {
  document.addEventListener(type, (event) => {
    const limit = event.target.closest?.(".surveys-zone")?.dataset.limit;
    const file = (event.dataTransfer ?? event.target).files?.[0];
    if (!limit || !file || file.size <= limit * 1e6) return;
    event.preventDefault();
    event.stopPropagation();
    headwater.notify(`${file.name} is over the size limit of ${limit} MB. Split it by year or site.`);
  }, true);
}

// A link to one use of an estimate opens at that part of its page.
headwater.showUse = (asked) => {
  if (asked) setTimeout(() => document.getElementById("use")?.scrollIntoView(), 50);
  return -1;
};
