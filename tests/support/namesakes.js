import { expect, Notch } from "./notch.js";

/** A history of so many obligors, by which a test tells files of one name apart. */
export function history(obligors) {
  const rows = ["id,date,rating"];
  for (let id = 1; id <= obligors; id++) {
    rows.push(`${id},2010-01-${10 + (id % 9)},A`, `${id},${2011 + (id % 5)}-06-30,${id % 3 ? "B" : "D"}`);
  }
  return rows.join("\n");
}

/** In the Data view. */
export const expectObligors = (notch, count) => expect(notch.headline).toContainText(`${count} obligors`);

/** What a colleague with a `ratings.csv` of their own hands on from the Data view. */
export async function fromColleague(browser, url, obligors) {
  const colleague = new Notch(await (await browser.newContext()).newPage(), url);
  await colleague.open("#/data");
  await colleague.drop("ratings.csv", history(obligors));
  const link = await colleague.share();
  const project = await colleague.download(() => colleague.press("Save a project file"));
  const address = colleague.page.url();
  await colleague.page.context().close();
  return { link, project, address };
}
