// Small comforts. Every rule is the server's.
(() => {
  function labelCells() {
    for (const table of document.querySelectorAll("table.stacks")) {
      const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent.trim());
      for (const cell of table.querySelectorAll("tbody td")) {
        if (headings[cell.cellIndex]) cell.dataset.label = headings[cell.cellIndex];
        cell.toggleAttribute("data-empty", ["", "–"].includes(cell.textContent.trim()));
      }
    }
  }

  // A field that does not apply is hidden and not sent, unless it has an error to show.
  function offer(input, applies) {
    if (!input) return;
    input.disabled = !applies && !input.matches(".is-invalid");
    input.closest(".field").hidden = input.disabled;
  }

  function offerFields() {
    const chosen = (name) => document.querySelector(`select#id_${name}`)?.selectedOptions[0];
    const count = Number(chosen("component")?.dataset.count ?? 0);
    offer(document.querySelector("#id_position"), count > 1);
    document.querySelector("#id_position")?.setAttribute("placeholder", count > 1 ? `1–${count}` : "");
    offer(document.querySelector("#id_new_odometer"), chosen("code")?.dataset.kind === "meter_change");
    for (const input of document.querySelectorAll("[data-for-kind]")) {
      offer(input, chosen("code")?.dataset.kind === input.dataset.forKind);
    }
    for (const input of document.querySelectorAll("[data-families]")) {
      const family = input.form.elements[input.name.replace(/[a-z]+$/, "family")].value;
      offer(input, input.dataset.families.split(" ").includes(family));
    }
  }

  function refresh() {
    labelCells();
    offerFields();
  }

  document.addEventListener("DOMContentLoaded", () => {
    refresh();
    document.querySelector(".is-invalid")?.focus();
    // A secret is shown once, in the answer to a form. A reload must not send that again.
    if (document.querySelector("code.secret")) history.replaceState(null, "");
    for (const button of document.querySelectorAll("[data-print]")) {
      button.hidden = false;
      button.addEventListener("click", () => print());
    }
  });
  for (const name of ["change", "entry:restored", "entry:returned"]) document.addEventListener(name, offerFields);

  // Enter presses a form's first button, unless the field names another.
  document.addEventListener("keydown", (event) => {
    const button = event.target.dataset?.enter && event.target.form.elements[event.target.dataset.enter];
    if (event.key !== "Enter" || event.isComposing || !button) return;
    event.preventDefault();
    button.click();
  });

  // A second tap on Save must not send a form twice.
  document.addEventListener("submit", (event) => {
    if (event.target.method !== "post") return;
    const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
    if (question && !confirm(question)) return event.preventDefault();
    if (event.target.dataset.sent > Date.now() - 15000) event.preventDefault();
    else event.target.dataset.sent = Date.now();
  });
  addEventListener("pageshow", () => {
    for (const form of document.forms) delete form.dataset.sent;
    offerFields();
  });

  // Results renew themselves in place, but not in a tab that nobody sees, nor over someone's typing.
  let opened = [];
  const isInUse = (part) => part.id === "results" && part.querySelector("[data-hold]:focus-within, [data-hold=used]");
  document.addEventListener("input", (event) => event.target.closest("[data-hold]")?.setAttribute("data-hold", "used"));
  document.addEventListener("htmx:beforeRequest", (event) => {
    if (document.hidden && event.target.matches("[data-poll]")) event.preventDefault();
    if (isInUse(event.target)) event.preventDefault();
  });
  document.addEventListener("htmx:beforeSwap", (event) => {
    if (isInUse(event.target)) event.preventDefault();
    opened = [...document.querySelectorAll("details[open][id]")].map((each) => each.id);
  });
  document.addEventListener("htmx:afterSwap", () => {
    for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
    refresh();
  });
})();
