/* ADM-OSC 1.0, translated into our own commands. docs/adm.md has the mapping. */
#pragma once

#include "cwonder/adm_object.h"
#include "cwonder/controller.h"

enum { KF_ADM_REPLY_PORT = 4002 };

typedef struct {
    int port, reply_port;
    double scale; /* metres; 0 for the room's extent */
} kf_adm_settings;

typedef struct kf_adm kf_adm;

kf_adm *kf_adm_open(kf_controller *controller, const char *bind, kf_adm_settings settings,
                    kf_error *error);

/* The same for a socket that it takes over; with -1 it answers nothing. */
kf_adm *kf_adm_new(kf_controller *controller, int socket, kf_adm_settings settings);

/* Both accept NULL; its descriptor is -1. */
void kf_adm_close(kf_adm *adm);
int kf_adm_descriptor(const kf_adm *adm);

/* Handles the datagrams that are waiting, or in a flood some of them. */
void kf_adm_receive(kf_adm *adm);
void kf_adm_handle(kf_adm *adm, const kf_peer *sender, const char *packet, size_t size);
