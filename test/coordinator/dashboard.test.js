import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freshCluster } from '../support/cluster-test.js';
import { SPLIT_ALL, sweepOver, TestCluster } from '../support/cluster.js';
import { need, onPath } from '../support/tools.js';

const TOKEN = 'token-for-this-test';
const NAME = '<img src=x> & "co"';
const QUIET =
  '--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync';

const executablePath =
  process.env.CHROMIUM ?? onPath('chromium-browser') ?? onPath('google-chrome') ?? need('chromium');

let cluster, site, browser;
beforeAll(async () => {
  cluster = await TestCluster.start({ env: { SNELLGRID_TOKEN: TOKEN }, client: { token: TOKEN } });
  site = `http://${(await cluster.coordinator('--attempts', '1', ...SPLIT_ALL)).http}`;
  const args = [...QUIET.split(' '), '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  browser = await chromium.launch({ executablePath, args });
});
afterAll(() => Promise.all([browser?.close(), cluster.stop()]));

test('a user signs in, submits, pauses, cancels, reruns, sees a failure, and gets plots and files', async () => {
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  const complaints = [];
  page.on('pageerror', ({ message }) => complaints.push(message));
  page.on('console', (line) => line.text().includes('Content Security Policy') && complaints.push(line.text()));
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const see = (text) => page.getByText(text).first().waitFor();
  async function fitsPhone() {
    await page.setViewportSize({ width: 360, height: 740 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
  }

  await page.goto(site);
  for (const [token, answer] of [
    ['wrong', 'That is not the token.'],
    [TOKEN, 'No studies are stored.'],
  ]) {
    await page.getByLabel('token').fill(token);
    await press('Sign in');
    await see(answer);
  }

  const mistaken = JSON.stringify(sweepOver([1], { tolerence: '</textarea>' }), null, '\t');
  await page.locator('#study').fill(mistaken);
  await press('Submit');
  await page.locator('.fault', { hasText: /line \d+.*tolerance/ }).waitFor();
  expect(await page.locator('#study').inputValue()).toBe(mistaken);

  await page.getByLabel('Load a study file').setInputFiles(cluster.file(sweepOver([1, 13, 3], { name: NAME })));
  await expect.poll(() => page.locator('#study').inputValue(), { timeout: 90_000 }).toContain('13');
  await press('Submit');
  await see('No worker is connected');
  await press('Pause');
  await page.locator('.state.paused').waitFor();
  await press('Resume');
  await page.locator('.state.running').waitFor();
  await press('Cancel');
  await page.locator('.state.cancelled').waitFor();
  await press('Rerun');
  await page.locator('.state.running').waitFor();

  // From here on the page follows by itself.
  await cluster.rigged({ fault: 'throw', seed: 13, kind: 'ssap.primal', times: 1, leaseSeconds: 60 });
  await page.locator('.state.failed').waitFor();
  await page.locator('#failures', { hasText: /ssap\.primal · 13\/primal.*a <b>passing<\/b> fault/s }).waitFor();
  await fitsPhone();
  await press('Rerun');
  await see('3 of 3 priced');
  await page.locator('#results svg.plot').first().waitFor();
  await see(/\d CPU s/);
  for (const [format, start] of Object.entries({ CSV: 'seed,method,status,price', JSON: '{"formatVersion":1' })) {
    const link = page.getByRole('link', { name: `Download ${format}` });
    const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
    expect(readFileSync(await download.path(), 'utf8').slice(0, start.length)).toBe(start);
  }

  await page.getByRole('link', { name: 'snellgrid' }).click();
  await page.getByRole('link', { name: NAME }).waitFor();
  await see('of 1 busy');
  await fitsPhone();
  expect([await page.locator('img').count(), complaints]).toEqual([0, []]);
});

test('nothing is changed without the token, from another site, or by a GET', async () => {
  const id = await cluster.client.submit(sweepOver({ from: 0, to: 9999, step: 1 }));
  const send = (path, init) => fetch(`${site}${path}`, { method: 'POST', redirect: 'manual', ...init });
  const setCookie = (await send('/sign-in', { body: new URLSearchParams({ token: TOKEN }) })).headers.get('set-cookie');
  expect(setCookie).toMatch(/HttpOnly; SameSite=Strict/);
  expect(setCookie).not.toContain(TOKEN);
  const [cookie] = setCookie.split(';');
  const cancel = async (headers, method = 'POST') => (await send(`/studies/${id}/cancel`, { headers, method })).status;

  expect(await cancel({})).toBe(401);
  expect(await cancel({ cookie: cookie.replace(/=\d/, '=9') })).toBe(401);
  expect(await cancel({ cookie, origin: 'http://127.0.0.1:1' })).toBe(403);
  expect(await cancel({ cookie, 'sec-fetch-site': 'same-site' })).toBe(403);
  expect(await cancel({ cookie }, 'GET')).toBe(404);
  expect((await cluster.client.status(id)).state).toBe('running');
  expect(await cancel({ cookie, origin: site })).toBe(303);
  expect((await cluster.client.status(id)).state).toBe('cancelled');
});

test('with no token, it answers only under a loopback name', async () => {
  const { http } = await (await freshCluster()).coordinator();
  const statusAs = (host) =>
    new Promise((resolve) =>
      get(`http://${http}/`, { headers: { host } }, (response) => resolve(response.resume().statusCode)),
    );
  expect([await statusAs('localhost:1'), await statusAs('elsewhere.invalid')]).toEqual([200, 403]);
});
