import { type ReactNode, useState } from 'react';

const KEY = 'patchtide-theme';

/** Storage throws where the browser's settings block it. */
function storedTheme(): string {
  try {
    return localStorage.getItem(KEY) ?? 'system';
  } catch {
    return 'system';
  }
}

export function applyTheme(theme = storedTheme()): void {
  document.documentElement.dataset.theme = theme;
}

export function ThemePicker(): ReactNode {
  const [theme, setTheme] = useState(storedTheme);
  const choose = (chosen: string): void => {
    setTheme(chosen);
    applyTheme(chosen);
    localStorage.setItem(KEY, chosen);
  };
  return (
    <select aria-label="Theme" value={theme} onChange={({ target }) => choose(target.value)}>
      <option value="system">Auto</option>
      <option value="light">Light</option>
      <option value="dark">Dark</option>
    </select>
  );
}
