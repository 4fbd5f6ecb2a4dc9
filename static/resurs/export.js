// For the pages that have a button for exporting.
(() => {
  // A download saves nothing and leaves the page open, so the guard against a second tap must
  // not see it: that would lock the form's other buttons.
  addEventListener(
    "submit",
    (event) => event.submitter?.name === "export" && event.stopPropagation(),
    { capture: true },
  );
})();
