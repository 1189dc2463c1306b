import { americanCarry } from './american-carry.js';
import { americanCurves } from './american-curves.js';
import { americanDividends } from './american-dividends.js';
import { americanFarOut } from './american-far-out.js';
import { americanGeometric } from './american-geometric.js';
import { americanJumpingRidge } from './american-jumping-ridge.js';
import { americanMerton } from './american-merton.js';
import { americanPair } from './american-pair.js';
import { americanPlain } from './american-plain.js';
import { americanRidge } from './american-ridge.js';
import { americanStepped } from './american-stepped.js';
import { americanTouch } from './american-touch.js';
import { americanTriple } from './american-triple.js';
import { average } from './average.js';
import { bachelier } from './bachelier.js';
import { builtIn } from './built-in.js';
import { crashes } from './crashes.js';
import { curves } from './curves.js';
import { custom } from './custom.js';
import { digital } from './digital.js';
import { dividends } from './dividends.js';
import { earlyAverage } from './early-average.js';
import type { Family } from './family.js';
import { fixings } from './fixings.js';
import { heston } from './heston.js';
import { knockOut } from './knock-out.js';
import { merton } from './merton.js';
import { quotes } from './quotes.js';
import { randomVol } from './random-vol.js';
import { rebate } from './rebate.js';
import { sheetAutocall } from './sheet-autocall.js';
import { sheetCallable } from './sheet-callable.js';
import { sheetGame } from './sheet-game.js';
import { sheetModels } from './sheet-models.js';
import { sheetPuttable } from './sheet-puttable.js';
import { sheetRare } from './sheet-rare.js';
import { sheetSwap } from './sheet-swap.js';
import { sheetSwing } from './sheet-swing.js';
import { volRates } from './vol-rates.js';

/** A new family is a file in this folder and an entry here. It changes no other family's studies. */
export const FAMILIES: readonly Family[] = [
  builtIn,
  custom,
  digital,
  knockOut,
  curves,
  bachelier,
  merton,
  heston,
  volRates,
  randomVol,
  average,
  earlyAverage,
  sheetAutocall,
  sheetCallable,
  sheetPuttable,
  sheetGame,
  sheetSwing,
  sheetSwap,
  sheetModels,
  rebate,
  fixings,
  americanPlain,
  americanCurves,
  americanCarry,
  americanFarOut,
  americanStepped,
  americanTouch,
  americanMerton,
  americanGeometric,
  americanPair,
  americanDividends,
  dividends,
  quotes,
  americanRidge,
  americanTriple,
  crashes,
  americanJumpingRidge,
  sheetRare,
];
