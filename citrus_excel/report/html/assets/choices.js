"use strict";
// The controls decide all that the page shows. The browser's history keeps them, so that Back returns to the same view.
{
  const controls = ["scenario", "week", "customer"].map((id) => document.getElementById(id));
  const [scenario, week, customer] = controls;
  const property = (control) => (control === week ? "value" : "selectedIndex");

  const showMap = () => week && drawMap(scenario.selectedIndex, +week.value, customer.selectedIndex ? customer.value : "");
  const show = () => {
    for (const part of document.querySelectorAll("[data-run]")) part.hidden = +part.dataset.run !== scenario.selectedIndex;
    for (const name of document.querySelectorAll(".chosen")) name.textContent = scenario.selectedOptions[0].textContent;
    drawCharts();
    showMap();
    prepareForPrinting();
  };
  const remember = () => history.replaceState(controls.map((control) => control?.[property(control)]), "");
  const restore = () => {
    history.state?.forEach((value, at) => controls[at] && (controls[at][property(controls[at])] = value));
    show();
    remember();
  };

  for (const control of controls) {
    control?.addEventListener("input", control === scenario ? show : showMap);
    control?.addEventListener("change", remember);
  }
  for (const event of ["pageshow", "popstate"]) addEventListener(event, restore);
  addEventListener("resize", showMap);
  restore();
}
