// Printing: the buttons of the report, and the date on each load sheet.
(() => {
  "use strict";

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.(".op-actions [data-print]");
    if (!button) return;
    const { classList } = button.closest(".op-report");
    classList.toggle("op-sheets-only", button.dataset.print !== "all");
    classList.toggle("op-one-a-page", button.dataset.print === "loads");
    print();
  });
  addEventListener("beforeprint", () => {
    const now = new Date();
    const [weekday, month, day, year] = now.toDateString().split(" ");
    const today = `${weekday} ${day} ${month} ${year} ${now.toTimeString().slice(0, 5)}`;
    document.documentElement.style.setProperty("--op-today", JSON.stringify(today));
    for (const more of document.querySelectorAll(".op-more")) more.open = true;
  });
  addEventListener("afterprint", () => {
    document.querySelector(".op-actions")?.closest(".op-report").classList.remove("op-sheets-only", "op-one-a-page");
  });
})();
