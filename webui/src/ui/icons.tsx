const SHAPES = {
  search: "M7 12A5 5 0 1 0 7 2a5 5 0 0 0 0 10zM10.7 10.7L14 14",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  close: "M4 4l8 8M12 4l-8 8",
  previous: "M10 3.5L5.5 8l4.5 4.5",
  next: "M6 3.5L10.5 8L6 12.5",
  upload: "M8 10.5v-8M4.8 5.5L8 2.3l3.2 3.2M2.5 10.5v3h11v-3",
  download: "M8 2.5v8M4.8 7.5L8 10.7l3.2-3.2M2.5 10.5v3h11v-3",
  theme: "M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12zM8 2v12M8 5.5l2.8-2.7M8 9l5-4.3M8 12.4l6-4.9",
  keys: "M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12zM6.2 6.5a1.8 1.8 0 1 1 2.6 1.6c-.5.3-.8.5-.8 1M8 11.2v.1",
  bolt: "M9 1.8L3.5 9H8l-1 5.2L12.5 7H8z",
  pause: "M5.8 3.5v9M10.2 3.5v9",
  good: "M3 8.5l3.3 3.3L13 4.7",
  warn: "M8 2.3l6.3 11H1.7zM8 6.5v3M8 11.3v.1",
  bad: "M8 14A6 6 0 1 0 8 2a6 6 0 0 0 0 12zM5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4",
  busy: "M2 11.5h2.5l2-7h3l2 7H14",
  plain: "M8 11a3 3 0 1 0 0-6 3 3 0 0 0 0 6z",
};

export type IconName = keyof typeof SHAPES;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={SHAPES[name]} />
    </svg>
  );
}
