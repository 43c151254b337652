// The answer to a scan, as a colour and a sound, for someone whose eyes are on a bag and not on the screen.
import { paragraph, put } from "../core/dom.js";

/** @typedef {"waiting" | "right" | "doubtful" | "wrong"} Kind */

/** @type {Record<Kind, [hertz: number, seconds: number][]>} */
const TONES = {
  waiting: [],
  right: [[1320, 0.09]],
  doubtful: [
    [660, 0.12],
    [660, 0.12],
    [660, 0.12],
  ],
  wrong: [
    [190, 0.3],
    [140, 0.45],
  ],
};
const GAP = 0.05; // seconds between two tones

/** @type {AudioContext | undefined} */
let audio;

/**
 * @param {HTMLElement} panel
 * @param {Kind} kind
 * @param {string} headline
 * @param {Child[]} lines
 */
export function showVerdict(panel, kind, headline, ...lines) {
  panel.className = `verdict ${kind}`;
  put(panel, paragraph("figure", headline), ...lines.map((line) => line && paragraph("", line)));
  sound(kind);
}

/** @param {Kind} kind */
function sound(kind) {
  let start = 0;
  for (const [frequency, seconds] of TONES[kind]) {
    audio ??= new AudioContext();
    const tone = new OscillatorNode(audio, { frequency, type: "square" });
    tone.connect(new GainNode(audio, { gain: 0.15 })).connect(audio.destination);
    tone.start(audio.currentTime + start);
    tone.stop(audio.currentTime + start + seconds);
    start += seconds + GAP;
  }
}
