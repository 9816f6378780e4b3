import { expect, test } from "./support/notch.js";

/** Nobody defaults, and one row has no rating. */
const QUIET_HISTORY = "id,date,rating\n1,0,A\n1,2,B\n2,0,B\n2,1,N/A\n2,3,A\n";
const SCALE_IN_PERCENT = "grade,pd\nAAA,0.1\nAA,0.1\nA,0.2\nBBB,1\nBB,2\nB,6\nCCC,20\n";

const warning = (page, words) => page.locator(".message.warning li", { hasText: words });

/** The control must be where the user can see it and type into it. */
async function expectPointedTo(control) {
  await expect(control).toBeFocused();
  await expect(control).toBeInViewport();
}

test("a warning's button makes the setting that the command names", async ({ notch, page }) => {
  await notch.open("#/backtest/calculator?model=asymptotic&obligors=50");
  await expect(warning(page, "unreliable")).toContainText("Use the exact model.");
  await expect(warning(page, "unreliable")).not.toContainText("--");
  await notch.press("Use the exact model");
  await expect(warning(page, "unreliable")).toHaveCount(0);
  await expect(notch.control("Model").locator("option:checked")).toHaveText("Exact one-factor");
  await expect(page).toHaveURL(/model=exact/);
});

test("a refusal's button takes a setting back, and a preset too", async ({ notch, page }) => {
  await notch.open("#/hazard?bandwidth=1&neighbours=20");
  await expect(page.getByRole("alert")).toContainText("either from a bandwidth or from neighbours");
  await notch.press("Reset “Neighbours”");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(page).toHaveURL(/bandwidth=1$/);

  await notch.open("#/learn/lab/frailty?model=ar1&reps=2&sigma2=0.01&rho=0.5");
  await expect(page.getByRole("alert")).toContainText("“Alpha” is foreign to this model");
  await notch.press("Reset “Alpha”");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(notch.headline).toBeVisible();
});

test("a button opens the fold of a view's control and focuses it", async ({ notch, page }) => {
  await page.setViewportSize({ width: 390, height: 700 });
  await notch.open("#/hazard?level=2");
  await expect(page.getByRole("alert")).toHaveText("“Level” must lie strictly between 0 and 1, not 2");
  await expect(notch.control("Level")).toBeHidden();
  await notch.press("Change “Level”");
  await expectPointedTo(notch.control("Level"));
  await notch.set("Level", 0.9);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a message shows the control itself where the form has none at present", async ({ notch, page }) => {
  await notch.open("#/matrices?step=-1");
  await notch.press("Change “Step”");
  await expectPointedTo(notch.control("Step"));
  await notch.set("Step", "");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a warning about the file leads to its control in Data, and Back returns", async ({ notch, page }) => {
  await notch.open("#/matrices");
  await notch.drop("quiet.csv", QUIET_HISTORY);
  await expect(page.locator(".message.warning")).not.toContainText("--");
  await notch.press("List the labels");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Data");
  await expectPointedTo(notch.control("Withdrawn"));
  await notch.set("Withdrawn", "N/A");
  await expect(warning(page, "without a rating")).toHaveCount(0);

  await notch.press("Name the label");
  await expectPointedTo(notch.control("Default labels"));
  await page.goBack();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Matrices");
});

test("a side file's refusal is mended in that file's settings", async ({ notch, page }) => {
  await notch.open("#/regression?macro.where=country=US");
  await expect(page.getByRole("alert")).toContainText("In the table of macro series:");
  await notch.press("Change “Where”");
  await expect(page.locator(".source")).toContainText(/econom/i);
  await expectPointedTo(notch.control("Keep rows where"));

  await page.goBack();
  await notch.press("Remove the filter");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(page).not.toHaveURL(/where/);
});

test("missing PDs offer the table and a file picker", async ({ notch, page }) => {
  await notch.open("#/backtest");
  await notch.paste("grade\tobligors\tdefaults\nA\t900\t0\nB\t400\t90\n");
  await notch.press("Type the PDs");
  await expectPointedTo(notch.control("PD of A"));

  const [picker] = await Promise.all([page.waitForEvent("filechooser"), notch.press("Open a master scale")]);
  await picker.setFiles({ name: "scale.csv", mimeType: "text/csv", buffer: Buffer.from(SCALE_IN_PERCENT) });
  await notch.press("Percent: 2 means 2 %");
  await expect(notch.headline).toContainText("2 lights");
});

test("the refusal of a dropped file leads to the controls that lift it", async ({ notch, page }) => {
  await notch.open("#/matrices");
  await notch.drop("odd.csv", "who,date,what\nx,0,A\nx,1,B\ny,0,B\ny,2,D\n");
  await expect(page.getByRole("alert")).toContainText("odd.csv was not loaded");
  await expect(page.getByRole("alert")).not.toContainText("--");
  await notch.press("Read it as a rating history");
  await notch.press("Choose the id column");
  await expectPointedTo(notch.control("Id column"));
  await notch.choose("Id column", "who");
  await notch.press("Choose the rating column");
  await expectPointedTo(notch.control("Rating column"));
  await notch.choose("Rating column", "what");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Matrices");
  await expect(page.locator(".source")).toHaveText("odd.csv");
});

test("while another file waits, the loaded file's control is shown in place", async ({ notch, page }) => {
  await notch.open("#/matrices");
  await notch.drop("quiet.csv", QUIET_HISTORY);
  await notch.drop("bad.csv", "id,date,rating\n1,never,A\n");
  await notch.press("List the labels");
  await expectPointedTo(notch.control("Withdrawn"));
  await notch.set("Withdrawn", "N/A");
  await expect(warning(page, "without a rating")).toHaveCount(0);
  await expect(page.getByRole("alert")).toContainText("bad.csv was not loaded");
});

test("a remark on a method that is left out has its button too", async ({ notch, page }) => {
  await notch.open("#/matrices?horizon=0.3");
  await expect(page.locator(".blocks")).toContainText("the horizon of cohorts must be whole months");
  await notch.press("Change “Horizon”");
  await expectPointedTo(notch.control("Matrix over"));
});

test("the report keeps the command's sentences, beside its command", async ({ notch }) => {
  await notch.open("#/backtest/calculator?model=asymptotic&obligors=50");
  await notch.press("Report");
  const html = String(await notch.download(() => notch.press("Download the report")));
  expect(html).toContain("Use --model exact.");
  expect(html).not.toContain("<button");
});
