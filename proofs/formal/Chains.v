(** Theorem 2.1 for two-point inputs.

    The chain argument is that of Vlassis and Thomas (arXiv:2607.08415), as followed in the Lean formalization
    pengzhang91/Feige. Put the inputs in some order, and raise them one by one from low to high. Give each state of that
    chain the mass by which K falls on leaving it. Under this law K is a p-value, by telescoping; and for any monotone
    payoff some order does at least as well as the product law. *)

From Gaffke Require Export Transfer PValue TwoPoint.

Notation lows := (map (@fst R R)).

(** The payoff that the chain collects from the state where the inputs [high] are high and those of [ds] low. *)
Fixpoint chain (f : list R -> R) (high : list R) (ds : list (R * R)) : R :=
  match ds with
  | [] => K high * f high
  | (a, b) :: rest =>
      (K (a :: high ++ lows rest) - K (b :: high ++ lows rest)) * f (a :: high ++ lows rest) + chain f (b :: high) rest
  end.

Definition exchangeable (f : list R -> R) : Prop := forall x y, Permutation x y -> f x = f y.
Definition rising (f : list R -> R) : Prop := exchangeable f /\ forall a b x, a <= b -> f (a :: x) <= f (b :: x).

Lemma rising_cons f v : rising f -> rising (fun x => f (v :: x)).
Proof.
  intros [Hperm Hle]. split; [intros x y H; auto|]. intros a b x H. rewrite !(Hperm _ _ (perm_swap _ v x)). auto.
Qed.

Lemma chain_perm f ds :
  exchangeable f -> forall high high', Permutation high high' -> chain f high ds = chain f high' ds.
Proof.
  intros Hf. induction ds as [|[a b] ds IH]; intros high high' H; cbn [chain];
    [now rewrite (K_perm _ _ H), (Hf _ _ H)|].
  rewrite (IH _ (b :: high')) by auto. f_equal. f_equal; [f_equal; apply K_perm | apply Hf]; now rewrite H.
Qed.

Lemma chain_telescopes alpha ds : 0 <= alpha -> Forall proper ds -> forall high,
  let mass := chain (fun x => indicator (K x <= alpha)) high ds in mass <= alpha /\ mass <= K (high ++ lows ds).
Proof.
  intros Halpha. induction 1 as [|[a b] ds Hd _ IH]; intros high; cbn [chain map fst].
  - rewrite app_nil_r. pose proof (K_range high). unfold indicator. cases; lra.
  - specialize (IH (b :: high)). cbn [app] in IH. rewrite <- (K_perm _ _ (Permutation_middle _ _ a)).
    unfold proper in Hd. simpl in Hd. pose proof (K_antitone a b (high ++ lows ds)).
    destruct (classic (K (a :: high ++ lows ds) <= alpha));
      [rewrite indicator_true by easy | rewrite indicator_false by easy]; lra.
Qed.

Section Insertion.
  Context (l h : R) (Hlh : proper (l, h)) (f : list R -> R) (Hf : rising f).
  Let q := chance l h.
  Let averaged x := (1 - q) * f (l :: x) + q * f (h :: x).
  Let weight x := theta l h (0 :: x).

  (** The old chain is worth no more than a mixture of the best insertion from here on, and of the chain in which the
      new input is already high. *)
  Lemma insertion ds : Forall (fun d => fst d <= l /\ 1 < snd d) ds -> forall high, upper_orthant high ->
    exists ds', Permutation ds' ((l, h) :: ds) /\
      chain averaged high ds
      <= weight (high ++ lows ds) * chain f high ds' + (1 - weight (high ++ lows ds)) * chain f (h :: high) ds.
  Proof.
    destruct Hf as [Hperm Hle]. destruct Hlh as [Hl Hh]. simpl in Hl, Hh. assert (Hcross : l < 1 < h) by lra.
    assert (Hspec : forall x, K x = weight x * K (l :: x) + (1 - weight x) * K (h :: x)).
    { intros x. rewrite !K_G, !(G_swap 0). now apply theta_spec. }
    induction 1 as [|[a b] ds [Ha Hb] _ IH]; intros high Hhigh.
    - exists [(l, h)]. split; [easy|]. cbn [chain map]. rewrite app_nil_r. unfold averaged.
      assert (Hgain : q * K high <= K (h :: high)).
      { pose proof (K_first h high) as H. rewrite G_all_high in H by easy.
        pose proof (chance_markov l h Hl Hh). pose proof (K_range (h :: high)). unfold q. nra. }
      specialize (Hle l h high ltac:(lra)). specialize (Hspec high). apply (f_equal (Rmult (f (l :: high)))) in Hspec.
      nra.
    - simpl in Ha, Hb. destruct (IH (b :: high)) as (later & Hlater & Hold); [constructor; auto; lra|]. clear IH.
      cbn [app] in Hold. set (x := high ++ lows ds) in *.
      replace (weight (high ++ lows ((a, b) :: ds))) with (weight (a :: x))
        by (apply theta_perm; unfold x; cbn [map fst]; rearrange).
      assert (Hhere : chain f high ((l, h) :: (a, b) :: ds)
                      = (K (l :: a :: x) - K (h :: a :: x)) * f (l :: a :: x) + chain f (h :: high) ((a, b) :: ds)).
      { cbn [chain map fst]. f_equal. f_equal; [f_equal; apply K_perm | apply Hperm]; unfold x; rearrange. }
      assert (Hafter : chain f high ((a, b) :: later)
                       = (K (l :: a :: x) - K (l :: b :: x)) * f (l :: a :: x) + chain f (b :: high) later).
      { cbn [chain]. f_equal. f_equal; [f_equal; apply K_perm | apply Hperm];
          rewrite (Permutation_map fst Hlater); unfold x; cbn [map fst]; rearrange. }
      assert (Hraised : chain f (h :: high) ((a, b) :: ds)
                        = (K (h :: a :: x) - K (h :: b :: x)) * f (h :: a :: x) + chain f (h :: b :: high) ds).
      { cbn [chain app]. fold x. rewrite !(K_swap _ h).
        f_equal; [f_equal; apply Hperm | apply chain_perm]; auto using perm_swap. }
      assert (Horder : 0 <= weight (b :: x) <= weight (a :: x)).
      { split; [now apply theta_range|]. unfold weight. rewrite !(theta_perm l h _ _ (perm_swap _ 0 x)).
        apply theta_monotone; lra. }
      assert (Hgain : q * (K (a :: x) - K (b :: x)) <= (1 - weight (b :: x)) * (K (h :: a :: x) - K (h :: b :: x))).
      { unfold weight. rewrite (theta_perm l h _ _ (perm_swap _ 0 x)), !K_G, !(G_swap 0).
        rewrite !(G_skip_perm h _ _ (perm_swap _ 0 x)). now apply transfer. }
      assert (Hmixture : chain averaged high ((a, b) :: ds)
                <= (weight (a :: x) - weight (b :: x)) * chain f high ((l, h) :: (a, b) :: ds)
                   + weight (b :: x) * chain f high ((a, b) :: later)
                   + (1 - weight (a :: x)) * chain f (h :: high) ((a, b) :: ds)).
      { rewrite Hhere, Hafter, Hraised. cbn [chain]. fold x. unfold averaged at 1.
        apply (Rmult_le_compat_r (f (h :: a :: x) - f (l :: a :: x))) in Hgain; [|specialize (Hle l h (a :: x)); lra].
        rewrite (Hspec (a :: x)), (Hspec (b :: x)) in Hgain |- *. lra. }
      clear Hhere Hafter Hraised Hgain Hold.
      destruct (Rle_dec (chain f high ((a, b) :: later)) (chain f high ((l, h) :: (a, b) :: ds))).
      + exists ((l, h) :: (a, b) :: ds). split; [easy | nra].
      + exists ((a, b) :: later). split; [rewrite Hlater; constructor | nra].
  Qed.
End Insertion.

Lemma greatest_low (d : R * R) ds :
  exists top rest, Permutation (d :: ds) (top :: rest) /\ Forall (fun e => fst e <= fst top) rest.
Proof.
  revert d. induction ds as [|e ds IH]; intros d; [now exists d, []|].
  destruct (IH e) as (top & rest & Hperm & Hrest). destruct (Rle_dec (fst d) (fst top)).
  - exists top, (d :: rest). split; [rewrite Hperm; constructor | auto].
  - exists d, (top :: rest). split; [auto|]. constructor; [lra|]. revert Hrest. apply Forall_impl. intros. lra.
Qed.

Theorem some_chain_is_as_good ds : Forall proper ds -> forall f, rising f ->
  exists order, Permutation order ds /\ Ex ds f <= chain f [] order.
Proof.
  induction ds as [[|d ds] IH] using shorter_ind; intros Hds f Hf.
  { exists []. split; [easy|]. cbn [chain]. rewrite Ex_nil, K_nil. lra. }
  destruct (greatest_low d ds) as ([l h] & rest & Hperm & Hlows). rewrite Hperm in Hds.
  inversion_clear Hds as [|? ? Hlh Hrest].
  destruct (IH rest (shorter _ _ _ Hperm) Hrest (fun x => (1 - chance l h) * f (l :: x) + chance l h * f (h :: x)))
    as (order & Horder & Hold).
  { destruct (rising_cons f l Hf) as [Pl Ml], (rising_cons f h Hf) as [Ph Mh]. split.
    - intros x y H. now rewrite (Pl x y H), (Ph x y H).
    - intros a b x H. specialize (Ml a b x H). specialize (Mh a b x H).
      pose proof (elementary_facts l h (or_intror Hlh)). nra. }
  rewrite <- Horder, Forall_forall in Hlows, Hrest.
  destruct (insertion l h Hlh f Hf order) with (high := @nil R) as (order' & Horder' & Hnew).
  { apply Forall_forall. intros e He. split; [now apply Hlows | now apply Hrest]. }
  { constructor. }
  exists order'. split; [now rewrite Horder', Hperm, Horder|].
  rewrite theta_all_low in Hnew.
  - rewrite (Ex_perm _ _ Hperm f (proj1 Hf)), Ex_cons. rewrite Ex_plus, !Ex_scale in Hold. lra.
  - unfold proper in Hlh. simpl in Hlh. lra.
  - constructor; [lra|]. apply Forall_map, Forall_forall. intros e He. apply Hrest in He. unfold proper in He. lra.
Qed.

(** A point mass does no better than the constant 1, which the payoff ignores. *)
Lemma drop_point_masses ds : Forall elementary ds -> exists ds', Forall proper ds' /\
  forall f, rising f -> (forall x, f (1 :: x) = f x) -> Ex ds f <= Ex ds' f.
Proof.
  induction 1 as [|[l h] ds Hd Hds (ds' & Hds' & IH)]; [exists []; split; [easy | intros; lra]|].
  pose proof (elementary_facts l h Hd) as Hfacts. destruct Hd as [[_ Hd]|Hd].
  - simpl in Hd. subst h. exists ds'. split; [easy|]. intros f Hf Hone. rewrite Ex_point.
    apply Rle_trans with (Ex ds f); [|auto]. apply Ex_le; [easy|]. intros x _. rewrite <- (Hone x). now apply Hf.
  - exists ((l, h) :: ds'). split; [auto|]. intros f Hf Hone. rewrite !Ex_cons.
    apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra|]); (apply IH; [now apply rising_cons|]);
      intros x; now rewrite (proj1 Hf _ _ (perm_swap 1 _ x)).
Qed.

Theorem K_size ds alpha : Forall elementary ds -> 0 <= alpha -> size ds K alpha <= alpha.
Proof.
  intros Hds Halpha. unfold size. set (f x := indicator (K x <= alpha)).
  assert (Hf : rising f).
  { split; [intros x y H; unfold f; now rewrite (K_perm _ _ H)|].
    intros a b x H. apply indicator_le. pose proof (K_antitone a b x H). lra. }
  destruct (drop_point_masses ds Hds) as (ds' & Hds' & Hdrop).
  destruct (some_chain_is_as_good ds' Hds' f Hf) as (order & Horder & Hchain). rewrite <- Horder in Hds'.
  eapply Rle_trans; [apply (Hdrop f Hf); intros; unfold f; now rewrite K_neutral|].
  eapply Rle_trans; [apply Hchain | now apply chain_telescopes].
Qed.
