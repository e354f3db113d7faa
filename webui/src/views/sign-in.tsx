import { keepToken, request } from "../api/client";
import { useAction } from "../api/hooks";
import type { Role } from "../api/types";
import { Notice } from "../ui/status";

async function signIn(fields: FormData) {
  const bearer = String(fields.get("token")).trim();
  const { role } = await request<{ role: Role }>("GET", "session", { bearer });
  if (role === "anyone") throw new Error("The server does not know this token.");
  keepToken(bearer, fields.has("remember"));
}

export function SignIn() {
  const { busy, error, run } = useAction();
  return (
    <main>
      <form
        class="card centred"
        onSubmit={(event) => {
          event.preventDefault();
          const fields = new FormData(event.currentTarget);
          run(() => signIn(fields));
        }}
      >
        <img src="icon.svg" alt="" />
        <h1>Sign in to Byway</h1>
        <p class="hint">The read token shows everything; the admin token also allows changes.</p>
        <label class="field">
          Token
          <input
            name="token"
            type="password"
            autocomplete="current-password"
            required
            aria-invalid={!!error}
          />
        </label>
        {error && <Notice tone="bad">{error.message}</Notice>}
        <label class="check">
          <input name="remember" type="checkbox" /> Stay signed in on this device
        </label>
        <button type="submit" class="button primary" aria-busy={busy}>
          Sign in
        </button>
      </form>
    </main>
  );
}
