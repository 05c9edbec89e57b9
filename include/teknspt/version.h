#ifndef TEKNSPT_VERSION_H
#define TEKNSPT_VERSION_H

#ifdef __cplusplus
extern "C" {
#endif

/* The library's release, such as "1.0.0", and the git commit it was built from. */
const char *tek_version(void);
const char *tek_commit(void);

#ifdef __cplusplus
}
#endif

#endif
