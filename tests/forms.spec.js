import { commandText, expect, test } from "./support/notch.js";

// A form logs an error if it names a flag that its command lacks, and any logged error fails a test.

/** Every route but Data's, with a tab or without. They are what `notch report --analyses` takes. */
function analysisRoutes() {
  const help = commandText(["report", "--help"]);
  const [, list] = help.match(/--analyses <LIST>.*?\[possible values: (.*?)\]/s);
  return list.split(/,\s*/);
}

for (const route of ["data", ...analysisRoutes()]) {
  test(`the form of #/${route} names only flags that its command has`, async ({ notch, page }) => {
    // A form does not wait for its result, which may take long.
    await page.goto(`${notch.url}#/${route}`);
    const form = page.getByRole("region", { name: "Settings" });
    const template = page.locator("main pre[tabindex]");
    await expect(form.or(template)).toBeVisible();
    // A route without its data shows a template in place of the form.
    if (await template.isVisible()) await notch.drop("template.csv", await template.textContent());
    await expect(form.locator("input, select").first()).toBeVisible();
    await expect(page).toHaveURL(new RegExp(`#/${route}(\\?|$)`));
  });
}
