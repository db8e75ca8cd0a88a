export const ROLES = ['viewer', 'operator', 'admin', 'uploader', 'calendar', 'monitor'] as const;
export type Role = (typeof ROLES)[number];

export const PERMISSIONS = [
  'identify',
  'subscribe',
  'monitor',
  'read',
  'upload',
  'operate',
  'administer',
] as const;
export type Permission = (typeof PERMISSIONS)[number];

const GRANTED_TO: Record<Permission, readonly Role[]> = {
  identify: ROLES,
  subscribe: ['calendar', 'viewer', 'operator', 'admin'],
  monitor: ['monitor', 'viewer', 'operator', 'admin'],
  read: ['viewer', 'operator', 'admin'],
  upload: ['uploader', 'operator', 'admin'],
  operate: ['operator', 'admin'],
  administer: ['admin'],
};

export function rolesWith(permission: Permission): readonly Role[] {
  return GRANTED_TO[permission];
}

export function permissionsOf(role: Role): Permission[] {
  return PERMISSIONS.filter((permission) => GRANTED_TO[permission].includes(role));
}
