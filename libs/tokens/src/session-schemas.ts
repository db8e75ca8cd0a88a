import { z } from 'zod';
import { timeSchema } from '#libs/fields';
import { PERMISSIONS, ROLES } from './roles.js';

const secretSchema = z.string().trim().min(1, 'must not be empty').max(1000);

export const signInSchema = z
  .strictObject({
    token: secretSchema.optional(),
    code: secretSchema.optional().describe('From a sign-in link.'),
  })
  .refine(({ token, code }) => (token === undefined) !== (code === undefined), 'Send a token or a code.');
export type SignIn = z.infer<typeof signInSchema>;

export const sessionSchema = z
  .object({
    name: z.string(),
    role: z.enum(ROLES),
    permissions: z.array(z.enum(PERMISSIONS)),
    csrfToken: z.string().describe('Send it as X-CSRF-Token with every request but GET.'),
    expiresAt: timeSchema,
  })
  .meta({ id: 'Session' });
export type Session = z.infer<typeof sessionSchema>;

export const signInLinkSchema = z.object({
  code: z.string().describe('Signs in once, as the caller.'),
  path: z.string().describe("The console's page that takes the code."),
  expiresAt: timeSchema,
});
export type SignInLink = z.infer<typeof signInLinkSchema>;
