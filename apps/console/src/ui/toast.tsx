import { createContext, type ReactNode, use, useEffect, useState } from 'react';

const SHOWN_MS = 5000;

const Announce = createContext<(text: string) => void>(() => undefined);

export function useAnnounce(): (text: string) => void {
  return use(Announce);
}

export function Toasts({ children }: { children: ReactNode }): ReactNode {
  const [text, setText] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setText(''), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return (
    <Announce value={setText}>
      {children}
      <div className="toast" role="status">
        {text}
      </div>
    </Announce>
  );
}
