export const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true };

/** What a brewer does at the panel. `kettled` is a function, as some scenarios restart it. */
export function atPanel(page, kettled) {
  const button = (name, within = page) => within.getByRole('button', { name, exact: true });
  return {
    button,
    press: (name, within) => button(name, within).click(),
    sees: (text) => page.getByText(text).first().waitFor(),
    toggle: (name) => page.getByRole('switch', { name, exact: true }).click(),
    field: (name) => page.getByLabel(name, { exact: true }),
    upload: (buffer, name = 'recipe.xml') =>
      page.getByLabel('Upload').setInputFiles({ name, mimeType: 'application/octet-stream', buffer }),
    async inDialog(name) {
      await button(name, page.locator('.k-dialog')).click();
      await page.locator('.k-dialog').waitFor({ state: 'detached' });
    },
    async answer(prompt, choice = 'OK') {
      await kettled().runUntil();
      await button(choice, page.locator(`[data-prompt="${prompt}"]`)).click();
      await kettled().reaches(`${prompt} to be answered`, (state) => state.prompt?.id !== prompt);
    },
    /** The refusal on show, which is then closed. It has to be within the window. */
    async refusal() {
      const shown = page.locator('.k-refusal', { hasText: /./ });
      const [text, box] = [await shown.innerText(), await shown.boundingBox()];
      if (box.y < 0 || box.y + box.height > page.viewportSize().height) throw new Error(`Out of sight: ${text}`);
      await button('Close').click();
      await shown.waitFor({ state: 'hidden' });
      return text;
    },
  };
}
