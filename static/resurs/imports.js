// A file past the limit is refused here, before minutes of uploading.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.mostBytes) return;
  const tooLarge = target.files[0]?.size > Number(target.dataset.mostBytes);
  target.setCustomValidity(tooLarge ? target.form.dataset.tooLarge : "");
  target.reportValidity();
});

// Many names are mapped at once: narrow the list, then choose for all that are still shown.
const namesBeside = (control) => [...control.closest("details").querySelectorAll(".mapping > div")];

document.addEventListener("input", ({ target }) => {
  if ("showOnly" in target.dataset) {
    const wanted = target.value.trim().toLowerCase();
    for (const name of namesBeside(target)) {
      name.hidden = !name.querySelector("label").textContent.toLowerCase().includes(wanted);
    }
    target.closest("details").querySelector("[data-set-shown]").value = "";
  } else if ("setShown" in target.dataset) {
    for (const name of namesBeside(target)) if (!name.hidden) name.querySelector("select").value = target.value;
  }
});
