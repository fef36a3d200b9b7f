import type { JSX } from "preact";

const INK = "#22303f";
const SKY = "#5cb8f5";
const WOOD = "#b5713a";
const DARK_WOOD = "#7d4a22";
const GOLD = "#ffc93c";
const STEEL = "#7c8896";

/** Television, telephone, lamp, door, window and radio, each 120 units wide and 100 high. */
export const PICTURES: JSX.Element[] = [
  <g key="television">
    <path d="M44 5L60 21L76 5M32 86l-5 9M88 86l5 9" fill="none" stroke={STEEL} stroke-width="4" />
    <rect x="10" y="21" width="100" height="66" rx="8" fill={STEEL} />
    <rect x="17" y="28" width="70" height="52" rx="5" fill={SKY} />
    <path d="M17 75l20-24 14 16 10-10 26 19q-1 4-5 4H22q-5 0-5-5z" fill="#2f9e63" />
    <circle cx="72" cy="41" r="6" fill={GOLD} />
    <path d="M98.5 38v.1M98.5 52v.1" stroke={INK} stroke-width="9" />
    <path d="M94 66h9M94 73h9" stroke={INK} stroke-width="3" />
  </g>,
  <g key="telephone">
    <path d="M44 30h8v9h16v-9h8v9l24 38v10q0 5-5 5H25q-5 0-5-5V77l24-38z" fill="#d63b37" />
    <path
      d="M9 39q-2-26 51-26t51 26q0 4-4 4H91q-4 0-5-4l-2-10q-24-5-48 0l-2 10q-1 4-5 4H13q-4 0-4-4z"
      fill="#ef5350"
    />
    <circle cx="60" cy="66" r="19" fill="#f6efe2" />
    <circle cx="60" cy="66" r="13" fill="none" stroke={INK} stroke-width="5.5" stroke-dasharray="0 8.168" />
    <circle cx="60" cy="66" r="5.5" fill="#d63b37" />
  </g>,
  <g key="lamp">
    <path d="M60 48v20M78 50v14" stroke={STEEL} stroke-width="3.5" />
    <path d="M43 6h34l16 44H27z" fill={GOLD} />
    <path d="M29.5 43h61l2.5 7H27z" fill="#e59a12" />
    <path d="M55 59h10q0 6 6 12t0 19H49q-6-13 0-19t6-12z" fill="#27a598" />
    <rect x="40" y="89" width="40" height="7" rx="3" fill={DARK_WOOD} />
  </g>,
  <g key="door">
    <path d="M30 4h60v92H30z" fill={DARK_WOOD} />
    <path d="M36 10h48v86H36z" fill={WOOD} />
    <path d="M43 18h13v28H43zM64 18h13v28H64zM43 64h13v23H43zM64 64h13v23H64z" fill={DARK_WOOD} />
    <circle cx="77" cy="55" r="4" fill={GOLD} />
    <path d="M20 96h80" stroke={STEEL} stroke-width="4" />
  </g>,
  <g key="window">
    <path d="M24 12h72v76H24z" fill={SKY} />
    <circle cx="71" cy="33" r="7" fill={GOLD} />
    <path d="M24 12h72v76H24zM60 12v76M24 50h72" fill="none" stroke={WOOD} stroke-width="5" />
    <path d="M16 8h28q-2 34-20 50l5 28H16zM104 8H76q2 34 20 50l-5 28h13z" fill="#9a6be0" />
    <path d="M11 8h98M14 91h92" stroke={DARK_WOOD} stroke-width="6" />
  </g>,
  <g key="radio">
    <path d="M28 32L88 8" stroke={STEEL} stroke-width="4" />
    <circle cx="88" cy="8" r="4" fill={STEEL} />
    <rect x="8" y="31" width="104" height="61" rx="10" fill="#35a866" />
    <circle cx="39" cy="61.5" r="22" fill={INK} />
    <path d="M30 49h18M24 57.3h30M24 65.7h30M30 74h18" stroke={STEEL} stroke-width="3" />
    <rect x="68" y="41" width="36" height="17" rx="3" fill="#f6efe2" />
    <path d="M91 44v11" stroke="#d63b37" stroke-width="3" />
    <path d="M76 74v.1M96 74v.1" stroke={GOLD} stroke-width="14" />
  </g>,
];
